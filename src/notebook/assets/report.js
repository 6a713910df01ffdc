/* global Plotly */
for (const figure of document.querySelectorAll("figure[data-name]")) {
  const plot = figure.querySelector(".plot");
  const { data, layout, config } = JSON.parse(figure.querySelector("script").textContent);
  Plotly.newPlot(plot, data, layout, { ...config, responsive: true });
  for (const button of figure.querySelectorAll("button[data-format]")) {
    const { format } = button.dataset;
    const size = { width: 860, height: plot.offsetHeight, scale: format === "png" ? 3 : 1 };
    button.onclick = () => Plotly.downloadImage(plot, { format, filename: figure.dataset.name, ...size });
  }
}

const fold = document.getElementById("fold");
fold.onclick = () => {
  const open = fold.textContent.startsWith("Show");
  for (const cell of document.querySelectorAll("details.code")) cell.open = open;
  fold.textContent = open ? "Hide all code" : "Show all code";
};
