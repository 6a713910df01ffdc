// Jupyter's messages, version 5.3, as ZeroMQ frames.
import { createHmac, randomUUID } from "node:crypto";

export type Content = Record<string, unknown>;

export interface Header {
  readonly msg_id: string;
  readonly msg_type: string;
}

/** A message as it arrived. */
export interface Envelope {
  /** The frames that route a reply back to the sender. */
  readonly route: Buffer[];
  readonly header: Header;
  readonly parent: Partial<Header>;
  readonly content: Content;
}

const DELIMITER = "<IDS|MSG>";

/** Writes and reads the signed messages of one session. */
export class Wire {
  private readonly session = randomUUID();

  /** An empty `key` turns signatures off, as in Jupyter. */
  constructor(
    private readonly key: string,
    private readonly scheme: string = "hmac-sha256",
  ) {}

  /** The frames of a message, without a route. `json` is the content, already as text. */
  encode(type: string, json: string, parent: Partial<Header> = {}, id: string = randomUUID()): string[] {
    const header = {
      msg_id: id,
      msg_type: type,
      session: this.session,
      username: "wsp",
      date: new Date().toISOString(),
      version: "5.3",
    };
    const parts = [JSON.stringify(header), JSON.stringify(parent), "{}", json];
    return [DELIMITER, this.sign(parts), ...parts];
  }

  /** Returns undefined for frames that are no message, or that another key signed. */
  decode(frames: Buffer[]): Envelope | undefined {
    const start = frames.findIndex((frame) => frame.equals(Buffer.from(DELIMITER)));
    const parts = frames.slice(start + 2, start + 6);
    if (start < 0 || String(frames[start + 1]) !== this.sign(parts)) return undefined;
    try {
      const [header, parent, , content] = parts.map((part) => JSON.parse(String(part)));
      return header && content ? { route: frames.slice(0, start), header, parent, content } : undefined;
    } catch {
      return undefined;
    }
  }

  private sign(parts: (string | Buffer)[]): string {
    if (this.key === "") return "";
    const hmac = createHmac(this.scheme.replace("hmac-", ""), this.key);
    for (const part of parts) hmac.update(part);
    return hmac.digest("hex");
  }
}

/** A handler for a failed read. ZeroMQ can fail a read that was under way when its socket closed, which is no fault. */
export function unlessClosed(socket: { readonly closed: boolean }): (error: unknown) => void {
  return (error) => {
    if (!socket.closed) throw error;
  };
}
