// Saves the nearest chart when one of its buttons is clicked.
document.onclick = ({ target }) => {
  const { picture, name } = target.dataset ?? {};
  if (!picture) return;
  let holder = target;
  while (holder && !holder.querySelector(".js-plotly-plot")) holder = holder.parentElement;
  const chart = holder?.querySelector(".js-plotly-plot");
  if (!chart) return;
  const [width, height] = [chart._fullLayout.width, chart._fullLayout.height];
  const scale = picture === "png" ? 2 : 1;
  Plotly.downloadImage(chart, { format: picture, filename: name, width, height, scale });
};
