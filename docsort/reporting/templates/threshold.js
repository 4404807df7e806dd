const curves = JSON.parse(document.getElementById("curves").textContent);
const slider = document.getElementById("threshold");

function showThreshold() {
  const step = slider.valueAsNumber;
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  document.getElementById("threshold-value").textContent = curves.thresholds[step];
  curves.points.forEach((points, at) => {
    const [x, y, rejection, error] = points[step];
    document.getElementById(`marker-${at}`).setAttribute("transform", `translate(${x} ${y})`);
    document.getElementById(`reading-${at}`).textContent = `${percent(rejection)} rejected, ${percent(error)} wrong`;
  });
}

slider.addEventListener("input", showThreshold);
showThreshold();
