// The kernel process. Installed kernelspecs name this file, so it must stay where it is.
// Usage: node kernel-main.js CONNECTION_FILE [--report]
import { fitAddressLimit } from "../runtime/memory-limit";
import { extendCompiler } from "../kernel/compiler";
import { lendPackages } from "../kernel/packages";

fitAddressLimit();
lendPackages();
extendCompiler();
// tslab takes hold of the compiler when it loads.
void import("../kernel/server.js").then(({ serve }) =>
  serve(process.argv[2], process.argv[3] === "--report"),
);
