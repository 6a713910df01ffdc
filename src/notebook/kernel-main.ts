// The kernel process. Installed kernelspecs name this file, so it must stay where it is.
// Usage: node kernel-main.js CONNECTION_FILE [--report]
import { fitAddressLimit } from "../runtime/memory-limit";

const forReport = process.argv[3] === "--report";

/** Each step changes what the next one takes hold of when it loads. */
async function start(): Promise<void> {
  fitAddressLimit();
  (await import("../kernel/packages.js")).lendPackages();
  (await import("../kernel/compiler.js")).extendCompiler();
  (await import("../kernel/server.js")).serve(process.argv[2], forReport);
}

void start();
