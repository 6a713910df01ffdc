// The core, and what needs Node: files, and schemes by name.
export * from "./core";
export { linkResults, writeAllocation, type LinkResult } from "./io/allocation-rows";
export { EXAMPLE_LINK_FILE, readLinks, type LinkFile, type ReadLinksOptions } from "./io/links/read";
export { readPolicy } from "./io/policy-file";
export { loadScheme, SCHEME_NAMES } from "./io/schemes";
export { sweep, type ThreadedSweepOptions } from "./io/sweep";
export { trainDrl } from "./io/training";
