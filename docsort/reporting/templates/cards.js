// One page's picture and caption. Names come from outside, so they only ever become text nodes.
const number = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const legiblePicture = (card) => card.excerpt ?? card.picture ?? (card.linked ? card.link : undefined);

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function setTurn(frame, turn) {
  frame.style.setProperty("--turn", `${turn}deg`);
  frame.classList.toggle("sideways", turn % 180 !== 0);
}

function labelLine(card) {
  const [writing, turn] = [labelledWriting(card), labelledTurn(card)];
  const saysTurn = turn !== undefined && (turn > 0 || turn !== (card.turn ?? 0) || writing === undefined);
  const parts = [writing && writingName(writing), saysTurn && (turn ? `turn of ${turn}°` : "no turn")];
  const text = parts.filter(Boolean).join(", ");
  if (!text) return [];
  return [isCorrected(card) ? element("span", "correction", `✓ ${text}`) : element("span", "given", `Labelled: ${text}`)];
}

function caption(card) {
  const name = element("a", "", card.name);
  if (card.link) Object.assign(name, { href: card.link, target: "_blank", rel: "noopener", title: "Open the scan" });
  const notes = card.notes.map(([style, text, confidence]) =>
    element("span", style, text, ...(confidence ? [" ", element("small", "", confidence)] : [])),
  );
  return [name, ...notes, ...labelLine(card)];
}

function drawCard(card) {
  const figure = byId("card").content.firstElementChild.cloneNode(true);
  const [x, y] = card.focus ?? [0.5, card.excerpt ? 0.5 : 0.4];
  figure.style.setProperty("--focus", `${-100 * x}%, ${-100 * y}%`);
  figure.querySelector("input").ariaLabel = `Tick ${card.name}`;
  const legible = legiblePicture(card);
  const [whole, detail] = figure.querySelectorAll("img");
  figure.classList.toggle("bare", !legible);
  detail.className = card.excerpt ? "excerpt" : card.picture ? "" : "original";
  whole.onerror = () => figure.classList.add("bare");
  if (legible) [whole.src, detail.src] = [card.picture ?? legible, legible];
  return figure;
}

function refreshCard(figure, card) {
  setTurn(figure, shownTurn(card));
  figure.classList.toggle("corrected", isCorrected(card));
  figure.querySelector("figcaption").replaceChildren(...caption(card));
  figure.querySelector("a").tabIndex = -1;
}
