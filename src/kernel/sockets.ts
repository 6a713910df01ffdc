import { readFileSync } from "node:fs";
import { Publisher, Reply, Router } from "zeromq";
import { unlessClosed, Wire, type Content, type Envelope, type Header } from "./wire";

/** A message from a client, with the socket that takes the reply. */
export interface Request extends Envelope {
  readonly socket: Router;
}

/** With no time-out and no limit, a send is done when it returns, so the next cannot find the socket busy. */
const NEVER_BLOCK = { sendTimeout: 0, sendHighWaterMark: 0, linger: 1000 };

/** The five sockets of a kernel. */
export class Sockets {
  private readonly connection: Record<string, string>;
  private readonly wire: Wire;
  private readonly channels = {
    iopub: new Publisher(NEVER_BLOCK),
    shell: new Router(NEVER_BLOCK),
    control: new Router(NEVER_BLOCK),
    stdin: new Router(NEVER_BLOCK),
    hb: new Reply(NEVER_BLOCK),
  };

  constructor(connectionFile: string) {
    this.connection = JSON.parse(readFileSync(connectionFile, "utf8"));
    this.wire = new Wire(this.connection.key, this.connection.signature_scheme);
  }

  /** Binds the sockets, and passes on requests until `close`. */
  async listen(onShell: (request: Request) => void, onControl: (request: Request) => void): Promise<void> {
    const { transport, ip } = this.connection;
    for (const [name, socket] of Object.entries(this.channels))
      await socket.bind(
        `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${this.connection[`${name}_port`]}`,
      );
    const { shell, control, hb } = this.channels;
    const receive = async (socket: Router, onRequest: (request: Request) => void): Promise<void> => {
      for await (const frames of socket) {
        const envelope = this.wire.decode(frames);
        if (envelope) onRequest({ ...envelope, socket });
      }
    };
    const echoHeartbeats = async (): Promise<void> => {
      for await (const frames of hb) await hb.send(frames);
    };
    this.publish("status", { execution_state: "starting" });
    await Promise.all([receive(shell, onShell), receive(control, onControl), echoHeartbeats()]).catch(
      unlessClosed(shell),
    );
  }

  publish(type: string, content: Content, parent?: Header): void {
    this.publishJson(type, JSON.stringify(content), parent);
  }

  publishJson(type: string, json: string, parent?: Header): void {
    const { iopub } = this.channels;
    if (!iopub.closed) void iopub.send([type, ...this.wire.encode(type, json, parent)]);
  }

  reply({ socket, route, header }: Request, content: Content): void {
    const type = header.msg_type.replace(/_request$/, "_reply");
    if (!socket.closed)
      void socket.send([...route, ...this.wire.encode(type, JSON.stringify(content), header)]);
  }

  close(): void {
    for (const socket of Object.values(this.channels)) socket.close();
  }
}
