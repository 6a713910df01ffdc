import { spawn, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { attempt } from "../files/read";
import { addressLimitBytes, LIMIT_ADVICE } from "../runtime/memory-limit";
import { PYTHON_END_MS } from "../runtime/python/process";
import { writeFile } from "../files/write";
import { KILL_AFTER_MS, type Answer, type Question } from "../kernel/protocol";
import { unlessClosed, Wire } from "../kernel/wire";

/** A message of the Jupyter protocol, version 5.3. */
export interface Message {
  readonly type: string;
  readonly content: Record<string, unknown>;
}

const KERNEL_MAIN = join(__dirname, "kernel-main.js");

const HOST = "127.0.0.1";
const CHANNELS = ["shell", "iopub", "control", "stdin", "hb"];
const START_TIMEOUT_MS = 120_000;
const POLL_MS = 10;

/** A tslab process, and a client for it. */
export class Kernel {
  private readonly key = randomUUID();
  private readonly wire = new Wire(this.key);
  private readonly shell = new Dealer({ linger: 0, reconnectInterval: POLL_MS });
  private readonly iopub = new Subscriber({ linger: 0, reconnectInterval: POLL_MS, receiveHighWaterMark: 0 });
  private readonly listeners = new Map<string, (message: Message) => void>();
  private readonly folder = attempt("write to", tmpdir(), () => mkdtempSync(join(tmpdir(), "wsp-kernel-"))); // Only we can read it.
  private readonly child: ChildProcess;
  /** Resolves to the cause when the process has ended. */
  private readonly ended: Promise<string>;
  /** Resolves when nothing holds the process's stderr any more. */
  private readonly closed: Promise<unknown>;
  private stopped?: Promise<void>;
  private stderr = "";
  private isTaken = false;
  private hasAnswered = false;

  /** Starts the process in `cwd`, so that it loads its compiler while the caller does other work. */
  static async launch(cwd: string): Promise<Kernel> {
    return new Kernel(cwd, await freePorts(CHANNELS.length));
  }

  /** A kernel in `cwd` that answers: the `launched` one if it is there and nobody has had it, or else a new one. */
  static async start(cwd: string, signal: AbortSignal, launched?: Kernel): Promise<Kernel> {
    let kernel = launched?.cwd === cwd && !launched.isTaken ? launched : await Kernel.launch(cwd);
    for (let tries = 1; ; tries++) {
      kernel.isTaken = true;
      try {
        await kernel.handshake(signal);
        return kernel;
      } catch (error) {
        await kernel.stop();
        if (tries === 3 || signal.aborted || !kernel.lostPort) throw error;
        kernel = await Kernel.launch(cwd);
      }
    }
  }

  private constructor(
    private readonly cwd: string,
    ports: number[],
  ) {
    const connection = { transport: "tcp", ip: HOST, key: this.key, signature_scheme: "hmac-sha256" };
    const named = Object.fromEntries(CHANNELS.map((channel, i) => [`${channel}_port`, ports[i]]));
    const file = join(this.folder, "connection.json");
    writeFile(file, JSON.stringify({ ...connection, ...named }));
    this.child = spawn(process.execPath, [KERNEL_MAIN, file, "--report"], {
      cwd,
      stdio: ["ignore", "ignore", "pipe"],
      detached: process.platform !== "win32", // The kernel gets a process group, which `stop` ends whole.
    });
    this.child.stderr!.on("data", (chunk) => (this.stderr = (this.stderr + chunk).slice(-8000)));
    this.ended = new Promise((resolve) => {
      this.child.on("error", (error) => resolve(error.message));
      this.child.on("exit", (code, signal) => resolve(signal ? `signal ${signal}` : `exit code ${code}`));
    });
    this.closed = new Promise((resolve) => this.child.on("close", resolve));
    this.shell.connect(`tcp://${HOST}:${ports[0]}`);
    this.iopub.connect(`tcp://${HOST}:${ports[1]}`);
    this.iopub.subscribe();
    for (const socket of [this.shell, this.iopub]) void this.receive(socket).catch(unlessClosed(socket));
  }

  /** Runs a cell and passes on its output, also what comes later. Rejects if the kernel dies. */
  async execute(
    code: string,
    onOutput: (message: Message) => void,
    signal: AbortSignal,
    wsp: Question = {},
  ): Promise<Answer> {
    const content = {
      code,
      silent: false,
      store_history: true,
      allow_stdin: false,
      stop_on_error: false,
      user_expressions: {},
      wsp,
    };
    const { content: reply } = await this.unlessEnded(
      this.request("execute_request", content, onOutput),
      signal,
    );
    const answer = reply.wsp as Answer;
    return reply.status === "ok" ? answer : { cause: String(reply.evalue), ...answer };
  }

  /** Ends the process and whatever it started. A cell may be stuck, so this sends signals and no request. */
  stop(): Promise<void> {
    return (this.stopped ??= this.kill());
  }

  private async kill(): Promise<void> {
    // SIGTERM ends a kernel at once, unless it is putting a file in place.
    this.child.kill("SIGTERM");
    await Promise.race([this.ended, sleep(KILL_AFTER_MS, undefined, { ref: false })]);
    try {
      if (process.platform !== "win32" && this.child.pid) process.kill(-this.child.pid, "SIGKILL");
    } catch {
      // The process has ended already.
    }
    await this.ended;
    // A Python scheme outlives the kernel to close its files, and holds the kernel's stderr until it has ended.
    await Promise.race([this.closed, sleep(PYTHON_END_MS, undefined, { ref: false })]);
    this.child.stderr?.destroy();
    this.shell.close();
    this.iopub.close();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Another program took a port between our choosing it and the kernel binding it. */
  private get lostPort(): boolean {
    return this.stderr.includes("Address already in use");
  }

  /** A subscriber misses what is published before it joins, so ask until both channels answer. */
  private async handshake(signal: AbortSignal): Promise<void> {
    const answers: Promise<Message>[] = [];
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!this.lostPort && Date.now() < deadline) {
      if (answers.length === 0 || this.hasAnswered)
        answers.push(this.request("kernel_info_request", {}, () => {}));
      if (await this.unlessEnded(Promise.race([...answers, sleep(POLL_MS)]), signal)) return;
    }
    throw new Error(`the kernel did not start. ${this.stderr}`.trim());
  }

  /** Resolves to the reply once the kernel is idle again, which is after the last output. */
  private request(type: string, content: object, onOutput: (message: Message) => void): Promise<Message> {
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      let reply: Message | undefined;
      let idle = false;
      this.listeners.set(id, (message) => {
        if (message.type.endsWith("_reply")) reply = message;
        else if (message.type === "status") idle = message.content.execution_state === "idle";
        else if (message.type !== "execute_input") onOutput(message);
        if (reply && idle) resolve(reply);
      });
      this.shell.send(this.wire.encode(type, JSON.stringify(content), {}, id)).catch(reject);
    });
  }

  private async receive(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = this.wire.decode(frames);
      if (!message) continue;
      const { header, parent, content } = message;
      this.hasAnswered = true;
      this.listeners.get(parent.msg_id ?? "")?.({ type: header.msg_type, content });
    }
  }

  private unlessEnded<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener("abort", abort);
      work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
      void this.ended.then((cause) => {
        const fatal = this.stderr.split("\n").find((line) => /error/i.test(line));
        const advice =
          addressLimitBytes() < Infinity && cause.startsWith("signal") ? `\n${LIMIT_ADVICE}` : "";
        reject(new Error(`the kernel died (${cause})${fatal ? `: ${fatal.trim()}` : ""}${advice}`));
      });
    });
  }
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
