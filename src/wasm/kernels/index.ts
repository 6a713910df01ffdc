// AssemblyScript, which the build compiles to WebAssembly with SIMD. Addresses and sizes are in bytes, and the
// loops take two doubles at a time.
export { logs } from "./logs";
export { matchRows } from "./matching";
export { shortestPaths } from "./paths";
export { placeLinks } from "./placing";
export { bestLevel, minPlus } from "./tables";
export { setGrids, setSide, uniformChoice, uniformChoices, uniformCosts } from "./uniform";
