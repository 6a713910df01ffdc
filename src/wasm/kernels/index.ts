// AssemblyScript, which the build compiles to WebAssembly with SIMD. Addresses and sizes are in bytes, and the
// loops take two doubles at a time.
export { drawUniforms } from "./alea";
export { drawFadingNumbers, finishCrossPaths } from "./fading";
export { logs } from "./logs";
export { addRow, largeMatchingBytes, startLargeMatching } from "./matching/large";
export { matchRows } from "./matching/small";
export { shortestPaths } from "./paths";
export { logFadingsAndLengths, placePrimaries, placeSecondaries } from "./placing";
export { fillBuckets, setPowerGrid } from "./rows/budget";
export { leastPowerCosts } from "./rows/least-powers";
export { relayingCosts } from "./rows/relaying";
export { setPrimaries } from "./rows/row";
export { bestLevel, minPlus } from "./tables";
export { setGrids, setSide, uniformChoice, uniformChoices, uniformCosts } from "./uniform";
