// The core, and what needs Node: files, and schemes by name.
import "./runtime/part-files"; // Lets the core read rateTableFile and the files of parts.

export * from "./core";
export { linkResults, writeAllocation, type LinkResult } from "./files/allocation-file";
export { EXAMPLE_LINK_FILE, readLinks, type LinkFile, type ReadLinksOptions } from "./files/links/read";
export { readPolicy } from "./files/policy-file";
export { BASELINE_NAMES, loadScheme, SCHEME_NAMES } from "./runtime/schemes";
export { sweep, type ThreadedSweepOptions } from "./runtime/sweep";
export { trainDrl } from "./runtime/training";
