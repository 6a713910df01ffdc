// Runs in a Jupyter page. Draws the plot in the element before this script, as soon as Plotly is there.
(() => {
  const box = document.currentScript?.previousElementSibling;
  if (!box?.dataset.plot) return;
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
