// The user's corrections: kept in the browser, undone step by step, and saved as a label file.
// A correction is { writing, turn }, and a writing is the cells `label,script,language` of that file.
const byId = (id) => document.getElementById(id);
const { cards, groups, choices, names } = JSON.parse(byId("gallery").textContent);

// All reports share one store, so that a correction outlives the report in which it was made.
const STORE = "docsort-corrections";
const undoSteps = [];
let corrections = storedCorrections();
let isKept = true;

function storedCorrections() {
  try {
    return JSON.parse(localStorage.getItem(STORE)) ?? {};
  } catch {
    return {};
  }
}

function keepCorrections() {
  try {
    localStorage.setItem(STORE, JSON.stringify(corrections));
    isKept = true;
  } catch {
    isKept = false;
  }
}

const labelledWriting = (card) => corrections[card.id]?.writing ?? card.givenWriting;
const labelledTurn = (card) => corrections[card.id]?.turn ?? card.givenTurn;
const shownTurn = (card) => labelledTurn(card) ?? card.turn ?? 0;
const writingName = (writing) => names[writing] ?? writing;

// What the report's own labels say already is no correction.
function isCorrected(card) {
  return labelledWriting(card) !== card.givenWriting || labelledTurn(card) !== card.givenTurn;
}

// `change` gives a card's new correction from its old one, or undefined for none.
function correct(chosen, change) {
  undoSteps.push(Object.fromEntries(chosen.map(({ id }) => [id, corrections[id]])));
  for (const card of chosen) corrections[card.id] = change(card, corrections[card.id]);
  keepCorrections();
}

function undoCorrection() {
  const step = undoSteps.pop();
  Object.assign(corrections, step);
  keepCorrections();
  return Boolean(step);
}

// It holds the labels that the report was made with too, and so can take their file's place.
function labelFile() {
  const rows = cards
    .filter((card) => labelledWriting(card) !== undefined || labelledTurn(card) !== undefined)
    .map((card) => {
      const file = /[",]/.test(card.file) ? `"${card.file.replaceAll('"', '""')}"` : card.file;
      return [file, card.page ?? "all", labelledWriting(card) ?? ",,", labelledTurn(card)].join(",");
    });
  const text = ["file,page,label,script,language,rotate", ...new Set(rows.sort()), ""].join("\r\n");
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text; // Excel needs the mark to see UTF-8.
}

function downloadLabels() {
  const href = URL.createObjectURL(new Blob([labelFile()], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: "labels.csv" }).click();
}

addEventListener("beforeunload", (event) => isKept || event.preventDefault());
