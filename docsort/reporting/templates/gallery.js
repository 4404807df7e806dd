"use strict";
const gallery = JSON.parse(document.getElementById("gallery").textContent);
const CARDS_A_STEP = 40;

// Names come from outside, so they only ever become text nodes.
function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
}

function drawCard({ name, link, picture, lines }) {
  const figure = element("figure", "page");
  if (picture) figure.append(Object.assign(element("img", ""), { src: picture, alt: "", width: 264, height: 280 }));
  const title = element("a", "", name);
  if (link) Object.assign(title, { href: link, target: "_blank", rel: "noopener" });
  const caption = element("figcaption", "");
  caption.append(title, ...lines.map(([style, text]) => element("span", style, text)));
  figure.append(caption);
  return figure;
}

function drawGroup(container, key) {
  const positions = gallery.groups[key].cards;
  const grid = element("div", "pages");
  const more = element("button", "more");
  const drawMore = () => {
    const shown = grid.childElementCount;
    grid.append(...positions.slice(shown, shown + CARDS_A_STEP).map((at) => drawCard(gallery.cards[at])));
    const left = positions.length - grid.childElementCount;
    more.textContent = `Show more (${left.toLocaleString("en")} left)`;
    more.hidden = left === 0;
  };
  more.addEventListener("click", drawMore);
  container.replaceChildren(grid, more);
  drawMore();
}

for (const container of document.querySelectorAll("[data-shows]")) drawGroup(container, container.dataset.shows);

const dialog = document.querySelector("dialog");
document.addEventListener("click", ({ target }) => {
  const key = target.closest("[data-opens]")?.dataset.opens;
  if (key) {
    const { title, cards } = gallery.groups[key];
    const count = `${cards.length.toLocaleString("en")} page${cards.length === 1 ? "" : "s"}`;
    document.getElementById("chosen-title").textContent = `${title}: ${count}`;
    drawGroup(document.getElementById("chosen"), key);
    dialog.showModal();
    dialog.scrollTop = 0;
  } else if (target === dialog) {
    dialog.close();
  }
});
