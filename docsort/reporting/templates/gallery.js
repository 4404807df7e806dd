// The list of pages: which group it shows, a screenful at a time, and which pages are current or ticked.
const SCREENFUL = 40;
const grid = byId("pages");
const ticked = new Set();
let group = "all";
let listed = [];
let current = 0; // A place in `listed`, as are the next two.
let first = null;
let anchor = 0;

const figureAt = (place) => grid.children[place - first];

function showGroup(key) {
  const corrected = { title: "Corrected", cards: groups.all.cards.filter((at) => isCorrected(cards[at])) };
  const { title, cards: positions } = key === "corrected" ? corrected : groups[key];
  const fold = (text) => text.normalize().toLowerCase();
  const wanted = fold(byId("search").value.trim());
  listed = positions.map((at) => cards[at]).filter((card) => fold(card.name).includes(wanted));
  [group, first, anchor] = [key, null, 0];
  ticked.clear();
  byId("group-title").replaceChildren(title, " ", element("small", "", number(listed.length)));
  byId("show-all").hidden = key === "all";
  for (const button of document.querySelectorAll("[data-opens]")) {
    button.ariaPressed = key !== "all" && button.dataset.opens === key;
  }
  moveTo(0);
}

function moveTo(place) {
  current = Math.max(0, Math.min(place, listed.length - 1));
  const start = current - (current % SCREENFUL);
  if (start !== first) {
    first = start;
    grid.replaceChildren(...listed.slice(first, first + SCREENFUL).map(drawCard));
  }
  refreshGallery();
}

function focusCurrent() {
  figureAt(current)?.focus({ preventScroll: true });
  figureAt(current)?.scrollIntoView({ block: "nearest" });
}

function tick(place, extend) {
  if (extend) listed.slice(Math.min(anchor, place), Math.max(anchor, place) + 1).forEach((card) => ticked.add(card));
  else if (!ticked.delete(listed[place])) ticked.add(listed[place]);
  anchor = place;
  moveTo(place);
}

function tickAll(on) {
  ticked.clear();
  if (on) listed.forEach((card) => ticked.add(card));
  refreshGallery();
}

function refreshGallery() {
  [...grid.children].forEach((figure, offset) => {
    const card = listed[first + offset];
    refreshCard(figure, card);
    figure.tabIndex = first + offset === current ? 0 : -1;
    figure.classList.toggle("current", first + offset === current && !ticked.size);
    figure.querySelector("input").checked = ticked.has(card);
  });
  const last = first + grid.childElementCount;
  byId("range").textContent = listed.length ? `${number(first + 1)} to ${number(last)} of ${number(listed.length)}` : "No pages";
  byId("earlier").hidden = byId("later").hidden = listed.length <= SCREENFUL;
  byId("earlier").disabled = first === 0;
  byId("later").disabled = last === listed.length;

  const isAll = ticked.size > 0 && ticked.size === listed.length;
  Object.assign(byId("tick-all"), { checked: isAll, indeterminate: ticked.size > 0 && !isAll });
  byId("ticked").textContent = ticked.size ? `${number(ticked.size)} ticked` : "Tick all";
  const corrected = cards.filter(isCorrected).length;
  Object.assign(byId("corrected"), { textContent: `${number(corrected)} corrected`, hidden: !corrected });
  byId("download").disabled = !corrected;
}

document.addEventListener("click", ({ target }) => {
  const key = target.closest("[data-opens]")?.dataset.opens;
  if (!key) return;
  byId("search").value = "";
  showGroup(key);
  byId("review").scrollIntoView();
  focusCurrent();
});

grid.addEventListener("click", ({ target, shiftKey, ctrlKey, metaKey }) => {
  const figure = target.closest(".page");
  if (!figure || target.closest("a")) return;
  const place = first + [...grid.children].indexOf(figure);
  if (target.matches("input") || shiftKey || ctrlKey || metaKey) tick(place, shiftKey);
  else moveTo((anchor = place));
  focusCurrent();
  if (target.closest(".pictures") && !(shiftKey || ctrlKey || metaKey)) openViewer();
});

for (const [id, step] of [["earlier", -SCREENFUL], ["later", SCREENFUL]]) {
  byId(id).onclick = () => {
    moveTo(first + step);
    byId("review").scrollIntoView();
    focusCurrent();
  };
}
byId("search").oninput = () => showGroup(group);
byId("tick-all").onchange = ({ target }) => tickAll(target.checked);
