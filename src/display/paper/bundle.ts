// The entry of the bundle that pages know as wspPaper.
export { forScreen } from "../screen";
export { drawForPaper, renderPng } from "./draw";
export { WIDTHS_PT } from "./page-size";
