// The slider under the curve of error against rejection.
const curves = JSON.parse(byId("curves").textContent);
const slider = byId("threshold");

function showThreshold() {
  const at = slider.valueAsNumber;
  const share = (pages) => {
    const percent = (100 * pages) / Math.max(curves.pages, 1);
    return `${counted(pages, "page")} (${pages && percent < 0.05 ? "<0.1" : percent.toFixed(1)}%)`;
  };
  byId("threshold-value").textContent = slider.ariaValueText = curves.thresholds[at];
  curves.points.forEach((points, series) => {
    const [x, y, rejected, wrong] = points[at];
    byId(`marker-${series}`).setAttribute("transform", `translate(${x} ${y})`);
    byId(`reading-${series}`).textContent = `${share(rejected)} rejected, ${share(wrong)} wrong`;
  });
}

slider.addEventListener("input", showThreshold);
showThreshold();
