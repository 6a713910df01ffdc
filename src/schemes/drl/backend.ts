import { InputError } from "../../model/errors";
import { MEMORY_ADVICE } from "../../wasm/workspace";

export type TensorFlow = typeof import("@tensorflow/tfjs-core");

let loading: Promise<TensorFlow> | undefined;

/** TensorFlow.js on its WebAssembly back end, loaded at first use so that the other schemes never pay for it. */
export function loadTensorFlow(): Promise<TensorFlow> {
  return (loading ??= load());
}

async function load(): Promise<TensorFlow> {
  const { tf } = await import("./tensorflow.js");
  // Under Node the back end adds handlers that turn any stray error into an abort of the process.
  const host: NodeJS.EventEmitter | undefined = typeof process === "undefined" ? undefined : process;
  const events = ["uncaughtException", "unhandledRejection"];
  const before = events.map((event) => host?.listeners(event) ?? []);
  const ready = await tf.setBackend("wasm");
  events.forEach((event, i) => {
    for (const listener of host?.listeners(event) ?? []) {
      if (!before[i].includes(listener)) host?.off(event, listener as () => void);
    }
  });
  if (!ready) throw new InputError(`TensorFlow.js could not start. ${MEMORY_ADVICE}`);
  return tf;
}
