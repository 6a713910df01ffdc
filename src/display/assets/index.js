// Draws the thumbnails of the front page.
for (const image of document.querySelectorAll("img[data-plot]")) {
  const { data, layout } = JSON.parse(image.dataset.plot);
  const small = { ...layout, showlegend: false, margin: { l: 10, r: 10, t: 10, b: 10 } };
  for (const key of Object.keys(layout).filter((name) => /^[xy]axis/.test(name)))
    small[key] = { ...layout[key], title: { text: "" } };
  const figure = { data: data.map((trace) => ({ ...trace, showscale: false })), layout: small };
  window.Plotly.toImage(figure, { format: "svg", width: 480, height: 320 }).then((url) => (image.src = url));
}
