// The current page, enlarged. A zoom of 1 fits it into the window.
const viewer = byId("viewer");
const stage = byId("stage");
const sheet = stage.querySelector(".sheet");
const enlarged = sheet.querySelector("img");
const MOST_ZOOM = 16;
let zoom = 1;

function openViewer() {
  if (!listed.length) return;
  zoom = 1;
  viewer.showModal();
  refreshViewer();
}

function refreshViewer() {
  if (!viewer.open) return;
  const card = listed[current];
  const source = legiblePicture(card);
  byId("viewer-caption").replaceChildren(...caption(card));
  byId("viewer-place").textContent = `${number(current + 1)} of ${number(listed.length)}`;
  setTurn(sheet, shownTurn(card));
  if (!source) showPicture(false);
  else if (enlarged.getAttribute("src") !== source) enlarged.src = source;
  else showPicture(enlarged.naturalWidth > 0);
}

function showPicture(isThere) {
  sheet.hidden = !isThere;
  const note = byId("viewer-note");
  note.hidden = isThere && !listed[current].excerpt;
  note.textContent = `This report holds ${isThere ? "only a piece" : "no picture"} of the page. Its name opens the scan.`;
  if (isThere) zoomTo(zoom);
}

// The size of the upright picture, and the scale at which it fits.
function fitted() {
  const size = [enlarged.naturalWidth, enlarged.naturalHeight];
  const [width, height] = sheet.classList.contains("sideways") ? size.reverse() : size;
  return { width, height, scale: Math.min(stage.offsetWidth / width, stage.offsetHeight / height, 2) * 0.98 };
}

// The spot at the point [x, y] of the window stays where it is.
function zoomTo(wanted, [x, y] = [innerWidth / 2, innerHeight / 2]) {
  const before = sheet.getBoundingClientRect();
  const { width, height, scale } = fitted();
  zoom = Math.max(1, Math.min(wanted, MOST_ZOOM));
  Object.assign(sheet.style, { width: `${width * scale * zoom}px`, height: `${height * scale * zoom}px` });
  stage.classList.toggle("zoomed", zoom > 1);
  const after = sheet.getBoundingClientRect();
  stage.scrollLeft += after.left + ((x - before.left) / before.width) * after.width - x;
  stage.scrollTop += after.top + ((y - before.top) / before.height) * after.height - y;
}

enlarged.onload = () => showPicture(Boolean(legiblePicture(listed[current])));
enlarged.onerror = () => showPicture(false);
sheet.onclick = ({ clientX, clientY }) => zoomTo(zoom > 1 ? 1 : Math.max(2, 1 / fitted().scale), [clientX, clientY]);
viewer.onclose = focusCurrent;
addEventListener("resize", refreshViewer);
