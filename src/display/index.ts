// "wsp-lab/display": what notebooks show their results with. Every export here is a promise to users.
export { cellMap } from "./cell-map";
export { curves, type CurveOptions, type Trace } from "./curves";
export type { ExplorerSettings } from "./explorer/settings";
export { showExplorer } from "./explorer/show";
export { showFigure } from "./figure";
export { escapeLabel, escapeMarkdown, formatEstimate, formatNumber, formatPercent } from "./format";
export { alignRows, column, type DataOptions, type Frame } from "./frame";
export { heatMap, labelledHeatMap, type HeatMapOptions, type LabelledMapOptions } from "./heat-map";
export { showText } from "./output";
export { showParameters, showWarnings } from "./parameters";
export { progressBar } from "./progress";
export { asColumns, wide } from "./reshape";
export { setUp } from "./set-up";
export { showTable, type TableOptions } from "./table";
export { COLOURS, type Figure } from "./theme";
