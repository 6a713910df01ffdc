const { Plotly, wspPaper } = window;
if (Plotly) {
  window.wspPlotly = Promise.resolve(Plotly); // For the explorer.
  window.dispatchEvent(new Event("wsp-plotly"));
}

/** A page of A4 or Letter has at least this much room. */
const [PRINT_WIDTH_PX, PRINT_HEIGHT_PX] = [680, 860];

function save(blob, download) {
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download }).click();
}

for (const figure of document.querySelectorAll("figure[data-name]")) {
  const plot = figure.querySelector(".plot");
  const { name } = figure.dataset;
  const read = () => JSON.parse(figure.querySelector("script").textContent);
  const draw = (width) => {
    const { data, layout = {}, config } = wspPaper.forScreen(read()).figure;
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
  const saveForPaper = async (format, width) => {
    const picture = await wspPaper.drawForPaper(Plotly, read(), wspPaper.WIDTHS_PT[width]);
    const blob = format === "png" ? await wspPaper.renderPng(picture) : new Blob([picture.svg]);
    save(blob, `${name}-${width}.${format}`);
    return picture.notes.join(" ");
  };
  draw();
  window.addEventListener("beforeprint", () => draw(PRINT_WIDTH_PX));
  window.addEventListener("afterprint", () => draw());
  for (const button of figure.querySelectorAll("button[data-format]")) {
    const { format, width } = button.dataset;
    const size = { width: 860, height: plot.offsetHeight, scale: format === "png" ? 3 : 1 };
    button.onclick = async () => {
      if (!width) return Plotly.downloadImage(plot, { format, filename: name, ...size });
      figure.querySelector("output").value = await saveForPaper(format, width).catch(String);
    };
  }
}

for (const link of document.querySelectorAll("a[data-gzip]")) {
  const bytes = Uint8Array.from(atob(link.dataset.gzip), (character) => character.charCodeAt(0));
  new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")))
    .blob()
    .then((blob) => (link.href = URL.createObjectURL(blob)));
}

// Paper does not scroll, so what is too large for it shrinks.
const scrolling = document.querySelectorAll(".katex-display, .wsp-table, .plot");
window.addEventListener("beforeprint", () => {
  document.body.classList.add("printing");
  for (const part of scrolling) {
    const tallness = part.matches(".plot") ? part.offsetHeight / PRINT_HEIGHT_PX : 1;
    part.style.zoom = 1 / Math.max(1, part.scrollWidth / (part.clientWidth || Infinity), tallness);
  }
});
window.addEventListener("afterprint", () => {
  document.body.classList.remove("printing");
  for (const part of scrolling) part.style.zoom = "";
});

const fold = document.getElementById("fold");
fold.onclick = () => {
  const open = fold.textContent.startsWith("Show");
  for (const cell of document.querySelectorAll("details.code")) cell.open = open;
  fold.textContent = open ? "Hide all code" : "Show all code";
  if (open) document.querySelector("details.code")?.scrollIntoView();
};

// A fragment in the address would replace the explorer's settings.
for (const link of document.querySelectorAll("a[data-shows]")) {
  link.onclick = (event) => {
    event.preventDefault();
    const targets = document.querySelectorAll(link.dataset.shows);
    for (const target of targets) target.open = true;
    targets[0]?.scrollIntoView();
  };
}
