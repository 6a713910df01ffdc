// Runs in a Jupyter page. Draws the plot beside this script, as soon as Plotly is there.
(() => {
  // VS Code runs a copy of the script at the end of the output, so the plot is not the element before it.
  const boxes = document.currentScript?.parentNode?.querySelectorAll(".wsp-plot[data-plot]") ?? [];
  const box = [...boxes].find((each) => !each.wspTaken);
  if (!box) return;
  box.wspTaken = true;
  const draw = async () => {
    const Plotly = await window.wspPlotly;
    const { data, layout, config } = JSON.parse(box.dataset.plot);
    box.replaceChildren();
    await Plotly.newPlot(box, data, layout, config);
    new ResizeObserver(() => box.offsetWidth && Plotly.Plots.resize(box)).observe(box);
  };
  if (window.wspPlotly) draw();
  else window.addEventListener("wsp-plotly", draw, { once: true });
})();
