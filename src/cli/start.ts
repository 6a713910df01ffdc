import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { addressLimitBytes, fitAddressLimit, LIMIT_ADVICE } from "../runtime/memory-limit";

/** WebAssembly then checks its bounds in code, instead of reserving 10 GB of addresses for each memory. */
const FLAG = "--disable-wasm-trap-handler";

/** Runs the command. Under `ulimit -v` that takes a new process with settings that fit, which kernels inherit. */
export async function start(argv: string[]): Promise<void> {
  const { NODE_OPTIONS = "" } = process.env;
  if (
    addressLimitBytes() === Infinity ||
    NODE_OPTIONS.includes(FLAG) ||
    !process.allowedNodeEnvironmentFlags.has(FLAG)
  ) {
    fitAddressLimit();
    return (createRequire(__filename)("./main") as typeof import("./main")).main(argv);
  }
  // glibc reserves 64 MB for each thread that allocates.
  const env = { MALLOC_ARENA_MAX: "2", ...process.env, NODE_OPTIONS: `${NODE_OPTIONS} ${FLAG}`.trim() };
  const child = spawn(process.execPath, [...process.execArgv, ...argv.slice(1)], {
    env,
    stdio: "inherit",
  });
  // A terminal sends Ctrl-C to both.
  process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  if (["SIGABRT", "SIGTRAP", "SIGSEGV"].includes(signal))
    console.error(`wsp: Node was ended by ${signal}. ${LIMIT_ADVICE}`);
  process.exitCode = code ?? 128 + constants.signals[signal];
}
