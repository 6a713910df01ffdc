// Runs in a Jupyter page. Unpacks Plotly from the element beside this script, once for all plots.
(() => {
  const packed = document.currentScript?.parentNode?.querySelector("[data-plotly]")?.dataset.plotly;
  if (!packed || window.wspPlotly) return;
  window.wspPlotly = (async () => {
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const code = await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")),
    ).text();
    // Given a module of its own, Plotly ignores any RequireJS on the page.
    const module = { exports: {} };
    new Function("module", "exports", "define", code)(module, module.exports);
    return module.exports;
  })();
  window.dispatchEvent(new Event("wsp-plotly"));
})();
