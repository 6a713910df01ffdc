// The time from a notebook with one small plot to a page that shows it offline.
import assert from "node:assert/strict";
import { join } from "node:path";
import { newFile, newFolder, newNotebook, read, run, wsp } from "../test/helpers/files.mjs";
import { best, row, seconds } from "./measure.mjs";
import { peerPython } from "./peer.mjs";

const OURS = [
  `import { DataFrame } from "danfojs-node";
import * as ui from "wsp-lab/display";
ui.setUp();`,
  "const frame = new DataFrame([1, 2, 3, 4, 5].map((x) => ({ x, y: x * x })));",
  'ui.showFigure({ data: [{ x: ui.column(frame, "x"), y: ui.column(frame, "y"), name: "squares" }] }, frame);',
];
// graph_objects loads faster than plotly.express. The renderer puts Plotly into the page, as we do.
const THEIRS = [
  `import pandas as pd
import plotly.graph_objects as go`,
  'frame = pd.DataFrame([{"x": x, "y": x * x} for x in [1, 2, 3, 4, 5]])',
  'go.Figure(go.Scatter(x=frame.x, y=frame.y, name="squares")).show(renderer="notebook")',
];

export async function figure() {
  const folder = newFolder();
  const [ours, theirs] = [newNotebook("ours", OURS, folder), newNotebook("theirs", THEIRS, folder)];
  const metadata = { kernelspec: { name: "python3", display_name: "Python", language: "python" } };
  newFile("theirs.ipynb", JSON.stringify({ ...JSON.parse(read(theirs)), metadata }), folder);
  const python = peerPython();
  const timed = (start) => () =>
    seconds(async () => {
      const { status, stderr } = await start();
      assert.equal(status, 0, stderr);
    });
  const [oursS, theirsS] = await best(7, [
    timed(() => wsp("report", ours, "--out", join(folder, "out"))),
    timed(() => run(python, ["-m", "nbconvert", "--execute", "--to", "html", theirs])),
  ]);
  for (const page of ["out/ours.html", "theirs.html"]) assert.match(read(folder, page), /"name":"squares"/);
  row("A notebook with one small plot, to HTML", oursS, "pandas, Plotly and nbconvert", theirsS);
}
