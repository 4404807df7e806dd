// Points are [x, y, milliseconds], with x and y from 0 to SIDE whatever the canvas's size on the screen.
const SIDE = 400;
const PEN = 6;

const byId = (id) => document.getElementById(id);
const canvas = byId("pad");
const strokes = [];
const opened = new Set(["ink-auto"]);
let pointer = null; // The one that is writing; a resting palm or a second finger is ignored.
let edition = 0; // Counts changes, so that an answer to an older drawing is dropped.
let asking = false;

function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

function paint() {
  canvas.width = canvas.height = Math.round(canvas.clientWidth * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(canvas.width / SIDE, canvas.width / SIDE);
  Object.assign(context, { lineWidth: PEN, lineCap: "round", lineJoin: "round", strokeStyle: "#1c2430" });
  for (const stroke of strokes) {
    context.moveTo(stroke[0][0] + 0.01, stroke[0][1]); // The offset lets a tap leave a dot.
    for (const [x, y] of stroke) context.lineTo(x, y);
  }
  context.stroke();
}

function point(event) {
  const box = canvas.getBoundingClientRect();
  const scaled = (pixels) => Math.round((pixels * SIDE * 10) / box.width) / 10;
  return [scaled(event.clientX - box.left), scaled(event.clientY - box.top), Math.round(event.timeStamp)];
}

function say(message, failed = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("failed", failed);
}

function figure({ title, caption, svg }) {
  const image = Object.assign(element("img"), { alt: title, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  return element("figure", image, element("figcaption", element("b", title), caption));
}

function candidate({ text, score }) {
  const share = score < 0.005 ? "<1%" : `${Math.round(100 * score)}%`;
  return element("li", element("b", text), element("small", share));
}

function card({ command, engine, candidates, milliseconds, figures }) {
  const made = byId("engine").content.firstElementChild.cloneNode(true);
  made.id = `${command}-${engine}`;
  made.querySelector("code").textContent = `${command} --engine ${engine}`;
  made.querySelector("small").textContent = `${milliseconds} ms`;
  made.querySelector(".candidates").append(...candidates.map(candidate));
  made.querySelector(".figures").append(...figures.map(figure));
  const details = made.querySelector("details");
  details.open = opened.has(made.id);
  details.ontoggle = () => (details.open ? opened.add(made.id) : opened.delete(made.id));
  return made;
}

async function request() {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("recognize", { method: "POST", headers, body: JSON.stringify({ strokes }) });
    return await response.json();
  } catch {
    return { error: "the server did not answer; is docsort pad still running?" };
  }
}

// One request at a time: strokes written meanwhile go together in the next.
async function ask() {
  if (asking || !strokes.length) return;
  const asked = edition;
  asking = true;
  const { engines = [], error } = await request();
  asking = false;
  if (asked !== edition) return ask();
  byId("engines").replaceChildren(...engines.map(card));
  const count = strokes.length === 1 ? "1 stroke" : `${strokes.length} strokes`;
  say(error ? `Not read: ${error}` : `Read ${count}.`, Boolean(error));
}

function changed() {
  pointer = null;
  edition += 1;
  paint();
  for (const button of document.querySelectorAll("button")) button.disabled = !strokes.length;
  if (!strokes.length) byId("engines").replaceChildren();
  say(strokes.length ? "Reading…" : "Write one Hangeul syllable.");
  ask();
}

canvas.onpointerdown = (event) => {
  if (pointer !== null || event.button !== 0) return;
  pointer = event.pointerId;
  canvas.setPointerCapture(pointer);
  strokes.push([point(event)]);
  paint();
};
canvas.onpointermove = (event) => {
  if (event.pointerId !== pointer) return;
  const moves = event.getCoalescedEvents?.() ?? [];
  strokes.at(-1).push(...(moves.length ? moves : [event]).map(point));
  paint();
};
canvas.onpointerup = canvas.onpointercancel = (event) => {
  if (event.pointerId === pointer) changed();
};

byId("undo").onclick = () => {
  strokes.pop();
  changed();
};
byId("clear").onclick = () => {
  strokes.length = 0;
  changed();
};
byId("save").onclick = () => {
  const href = `data:application/jsonl,${encodeURIComponent(`${JSON.stringify({ strokes })}\n`)}`;
  Object.assign(element("a"), { href, download: "strokes.jsonl" }).click();
};
document.onkeydown = (event) => {
  if (event.key === "Escape") byId("clear").click();
  // Z goes by what is printed on its key. Only a keyboard without Latin letters goes by the key's place.
  const isZ = /^[ -~]$/.test(event.key) ? event.key.toLowerCase() === "z" : event.code === "KeyZ";
  if (isZ && (event.ctrlKey || event.metaKey) && !event.shiftKey) byId("undo").click();
};

new ResizeObserver(paint).observe(canvas);
changed();
