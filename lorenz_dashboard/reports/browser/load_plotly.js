// One copy of Plotly serves every figure. A report holds its own, and a page has usually begun to load it.
// oxlint-disable-next-line no-unused-vars -- this file is joined to the front of those that call it
function loadPlotly(address) {
  window.lorenzPlotly ??= new Promise((resolve, reject) => {
    if (window.Plotly) return resolve(window.Plotly);
    const script = document.head.appendChild(document.createElement("script"));
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.lorenzPlotly = undefined;
      reject(new Error("Plotly did not load"));
    };
    script.src = new URL(address, location);
  });
  return window.lorenzPlotly;
}
