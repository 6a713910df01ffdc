// Prints what a snapshot must not change. Node's support for them is young: 20.3 keeps the folder of the build.
import { builtinModules } from "node:module";
import { isMainThread, Worker } from "node:worker_threads";

const LEFT_OUT = /^(_|node:|(trace_events|domain)$)/; // Internal, experimental, or not for workers.
await Promise.all(builtinModules.filter((name) => !LEFT_OUT.test(name)).map((name) => import(name)));
const globals = Object.getOwnPropertyNames(globalThis).filter((name) => name !== "wspSnapshot");
console.log(JSON.stringify([process.cwd(), process.env.TZ, new Date(0).getHours(), globals.sort()]));
if (isMainThread) new Worker(new URL(import.meta.url));
