// "wsp-lab/display": what notebooks show their results with. Every export here is a promise to users.
export { cellMap } from "./cell-map";
export { curves, type CurveOptions, type Trace } from "./curves";
export { showFigure, type Figure } from "./figure";
export { escapeLabel, escapeMarkdown, formatEstimate, formatNumber, formatPercent } from "./format";
export { column, type DataOptions, type Frame } from "./frame";
export { showText } from "./output";
export { showParameters, showWarnings } from "./parameters";
export { progressBar } from "./progress";
export { showTable, type TableOptions } from "./table";
export { COLOURS } from "./theme";
