// What the buttons and keys do. They act on the ticked pages, or else on the current one.
const chosenCards = () => (ticked.size && !viewer.open ? [...ticked] : listed.slice(current, current + 1));
const nameOf = (chosen) => (chosen.length === 1 ? chosen[0].name : counted(chosen.length, "page"));

function refresh(message) {
  const warning = "This browser cannot keep the corrections. Download them before you leave.";
  byId("message").textContent = isKept ? message : warning;
  byId("message").classList.toggle("wrong", !isKept);
  refreshGallery();
  refreshViewer();
}

function change(said, how, chosen = chosenCards()) {
  if (!chosen.length) return;
  correct(chosen, how);
  refresh(`${nameOf(chosen)}: ${said}.`);
}

// Ticks are cleared once their pages are labelled, so that the next label cannot land on them by mistake.
function label(said, writingOf) {
  const chosen = chosenCards().filter(writingOf);
  if (!viewer.open) ticked.clear();
  change(said, (card, old) => ({ ...old, writing: writingOf(card) }), chosen);
  if (!viewer.open) focusCurrent();
}

function turn(degrees, said) {
  change(said, (card, old) => {
    const turned = (shownTurn(card) + degrees) % 360;
    const isAsBefore = turned === (card.givenTurn ?? card.turn ?? 0);
    return { ...old, turn: isAsBefore ? undefined : turned };
  });
}

function step(by, extend = false) {
  const place = Math.max(0, Math.min(current + by, listed.length - 1));
  if (!listed.length) return;
  if (extend && !viewer.open) tick(place, true);
  else moveTo((anchor = place));
  if (viewer.open) refreshViewer();
  else focusCurrent();
}

const columns = () => getComputedStyle(grid).gridTemplateColumns.split(" ").length;

const commands = {
  choose: () => listed.length && openPicker(`Label ${nameOf(chosenCards())}`, (to) => label(writingName(to), () => to)),
  accept: () => label("answer accepted", (card) => card.guess),
  turnRight: () => turn(90, "turned right"),
  turnLeft: () => turn(270, "turned left"),
  reset: () => change("correction taken back", () => undefined),
  undo: () => refresh(undoCorrection() ? "Undone." : "There is nothing to undo."),
  previous: (extend) => step(-1, extend),
  next: (extend) => step(1, extend),
  zoomIn: () => zoomTo(zoom * 1.5),
  zoomOut: () => zoomTo(zoom / 1.5),
  close: () => viewer.close(),
};

const sharedKeys = {
  l: commands.choose,
  a: commands.accept,
  r: (shift) => (shift ? commands.turnLeft() : commands.turnRight()),
  delete: commands.reset,
  backspace: commands.reset,
  "ctrl+z": commands.undo,
  arrowleft: commands.previous,
  arrowright: commands.next,
};
const viewerKeys = { ...sharedKeys, "+": commands.zoomIn, "=": commands.zoomIn, "-": commands.zoomOut };
const cardKeys = {
  ...sharedKeys,
  arrowup: (shift) => step(-columns(), shift),
  arrowdown: (shift) => step(columns(), shift),
  home: (shift) => step(-listed.length, shift),
  end: (shift) => step(listed.length, shift),
  " ": (shift) => tick(current, shift),
  enter: openViewer,
  escape: () => tickAll(false),
  "ctrl+a": () => tickAll(true),
};

// A letter goes by what is printed on its key. Only a keyboard without Latin letters goes by the key's place.
function keyName({ key, code, ctrlKey, metaKey }) {
  const isLatin = /^[ -~]+$/.test(key) && key !== "Process";
  return (ctrlKey || metaKey ? "ctrl+" : "") + (isLatin ? key : code.replace("Key", "")).toLowerCase();
}

function isInView(part) {
  const { top, bottom } = part.getBoundingClientRect();
  return top < innerHeight && bottom > 0;
}

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.target.matches("input:not([type=checkbox])")) return;
  const keys = viewer.open ? viewerKeys : grid.contains(event.target) ? cardKeys : isInView(grid) ? sharedKeys : {};
  const command = keys[keyName(event)];
  if (!command) return;
  event.preventDefault();
  command(event.shiftKey);
});
document.addEventListener("click", ({ target }) => commands[target.closest("[data-does]")?.dataset.does]?.());

byId("download").onclick = () => {
  downloadLabels();
  refresh("Give labels.csv to sort, ocr, classify or evaluate with --labels.");
};
// Another tab may hold a report too.
addEventListener("storage", () => {
  corrections = storedCorrections();
  refresh("");
});

showGroup("all");
