const { Plotly } = window;
if (Plotly) {
  window.wspPlotly = Promise.resolve(Plotly); // For the explorer.
  window.dispatchEvent(new Event("wsp-plotly"));
}

/** A page of A4 or Letter is at least this wide. */
const PRINT_WIDTH_PX = 680;

for (const figure of document.querySelectorAll("figure[data-name]")) {
  const plot = figure.querySelector(".plot");
  const read = () => JSON.parse(figure.querySelector("script").textContent);
  const draw = (width) => {
    const { data, layout, config } = read();
    // On a phone the type is smaller, and a drag scrolls the page rather than zooming the plot.
    const narrow = !width && plot.offsetWidth < 520;
    const fitted = narrow
      ? {
          font: { size: 11 },
          margin: { t: layout.margin?.t, l: 8, r: 4 },
          dragmode: false,
          legend: { ...layout.legend, itemwidth: 30 },
        }
      : {};
    Plotly.react(plot, data, { ...layout, ...fitted, width, autosize: !width }, config);
  };
  draw();
  window.addEventListener("beforeprint", () => draw(PRINT_WIDTH_PX));
  window.addEventListener("afterprint", () => draw());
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
