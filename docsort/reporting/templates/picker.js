// Choosing a language or script, by its English name, its own name or its code.
const picker = byId("picker");
const query = picker.querySelector("input");
const recent = [];
let offered = [];
let highlighted = 0;
let onChosen = null;

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function describeChoice(writing) {
  const [, script, language] = writing.split(",");
  const isNamed = language && language !== "other";
  const own = isNamed ? new Intl.DisplayNames([language], { type: "language", fallback: "none" }).of(language) : "";
  const [name, code] = [names[writing], isNamed ? language : language ? "" : script];
  return { writing, name, code, own: own && own !== name ? own : "" };
}

// The last choices come first, and then what the report holds most of.
function likeliestChoices() {
  const counts = new Map(recent.map((writing, at) => [writing, cards.length * (at + 2)]));
  for (const card of cards) {
    const writing = card.givenWriting ?? card.guess;
    counts.set(writing, (counts.get(writing) ?? 0) + 1);
  }
  const count = ({ writing }) => counts.get(writing) ?? 0;
  return choices.map(describeChoice).sort((a, b) => count(b) - count(a) || a.name.localeCompare(b.name));
}

function openPicker(title, chosen) {
  const all = likeliestChoices();
  query.oninput = () => {
    const typed = plain(query.value.trim());
    const match = ({ name, code, own }) =>
      [typed && plain(code) === typed, plain(` ${name} ${own}`).includes(` ${typed}`), plain(own).includes(typed)].findIndex(Boolean);
    offered = all.filter((choice) => match(choice) >= 0).sort((a, b) => match(a) - match(b));
    byId("choices").replaceChildren(...offered.map(drawChoice));
    highlight(0);
  };
  byId("picker-title").textContent = title;
  onChosen = chosen;
  query.value = "";
  picker.showModal();
  query.oninput();
}

function drawChoice({ name, code, own }, at) {
  const option = element("li", "", name, element("bdi", "", own), element("code", "", code));
  return Object.assign(option, { id: `choice-${at}`, role: "option", onclick: () => choose(at) });
}

function highlight(at) {
  highlighted = Math.max(0, Math.min(at, offered.length - 1));
  [...byId("choices").children].forEach((option, place) => (option.ariaSelected = place === highlighted));
  query.setAttribute("aria-activedescendant", `choice-${highlighted}`);
  byId(`choice-${highlighted}`)?.scrollIntoView({ block: "nearest" });
}

function choose(at) {
  if (!offered[at]) return;
  recent.push(offered[at].writing);
  picker.close();
  onChosen(offered[at].writing);
}

picker.onkeydown = (event) => {
  event.stopPropagation();
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.isComposing || !(step || event.key === "Enter")) return;
  event.preventDefault();
  if (step) highlight(highlighted + step);
  else choose(highlighted);
};
picker.onclick = ({ target }) => target === picker && picker.close();
