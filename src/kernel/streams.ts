import { StringDecoder } from "node:string_decoder";

type Callback = () => void;

/** Passes what is written to stdout and stderr to `print`, and keeps the contract of `write`. */
export function captureStreams(print: (name: string, text: string) => void): void {
  for (const name of ["stdout", "stderr"] as const) {
    const decoder = new StringDecoder(); // Two chunks may share a character.
    const write = (
      chunk: string | Uint8Array,
      encoding?: BufferEncoding | Callback,
      done?: Callback,
    ): boolean => {
      const bytes =
        typeof chunk === "string"
          ? Buffer.from(chunk, typeof encoding === "string" ? encoding : "utf8")
          : chunk;
      const text = decoder.write(bytes as Buffer);
      if (text !== "") print(name, text);
      const callback = typeof encoding === "function" ? encoding : done;
      if (callback) process.nextTick(callback, null);
      return true;
    };
    process[name].write = write;
  }
}
