// Asking the server, and making elements. Text only ever becomes a text node, never markup.

export const page = { lang: "", words: {} };
export const $ = (selector, root = document) => root.querySelector(selector);
export const sleep = (ms) => new Promise((done) => setTimeout(done, ms));

// The server's own reason for not doing something. Any other error is a lost link.
export class Problem extends Error {}

export async function ask(path, params = {}, { patienceMs = 30000, method = "GET", signal } = {}) {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), patienceMs);
  signal?.addEventListener("abort", () => limit.abort());
  try {
    const query = new URLSearchParams({ ...params, lang: page.lang });
    // With no referrer at all, some browsers send a POST's Origin as "null".
    const options = { method, signal: limit.signal, referrerPolicy: "strict-origin" };
    const answer = await fetch(`${path}?${query}`, options);
    const json = answer.headers.get("content-type") === "application/json";
    if (answer.status === 204) return null;
    if (answer.ok) return await (json ? answer.json() : answer.blob());
    if (answer.status === 401) throw new Problem(page.words.no_token);
    throw new Problem(json ? (await answer.json()).problem : await answer.text());
  } finally {
    clearTimeout(timer);
  }
}

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const link = (view, params = {}) => `#${view}?${new URLSearchParams(params)}`;
export const local = (number) => number.toLocaleString(page.lang, { useGrouping: false });

// 1, 2 or 5 times a power of ten, and at least `least`.
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

// Each status has a shape of its own, in a square from -10 to 10: [colour, filled, outlined].
const disc = (r) => `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
const CROSS = "M-9-5l4-4 5 5 5-5 4 4-5 5 5 5-4 4-5-5-5 5-4-4 5-5z";
const QUERY = "M-4.5-3.5a4.5 4.5 0 1 1 6.5 4q-2 1-2 3M0 6.5v2.5";
export const SIGNS = {
  planned: ["#767676", "", disc(5.5)],
  accepted: ["#00701f", disc(7.5), ""],
  "accepted-by-concession": ["#00701f", "M0-10l10 10-10 10-10-10z", ""],
  awaiting: ["#00789a", disc(3.5), disc(7)],
  unverified: ["#585858", "", "M-6-6h12v12h-12zM-6 6l12-12"],
  interrupted: ["#0040c8", "M0-8a8 8 0 0 0 0 16z", disc(8)],
  referred: ["#c46200", "M0-10l10 18h-20z", ""],
  rejected: ["#d00000", CROSS, ""],
  working: ["#000000", "M0 10l10-18h-20z", ""],
  simulated: ["#8700af", "M-8-1.5h16v3h-16z", ""],
  pass: ["#00701f", "", "M-7 0l5 6 9-13"],
  fail: ["#d00000", CROSS, ""],
  unknown: ["#c46200", "", QUERY],
};

export function sign(name) {
  const [colour, filled, outlined] = SIGNS[name];
  return svg(
    "svg",
    { class: "sign", viewBox: "-11 -11 22 22", "aria-hidden": "true" },
    svg("path", { d: filled, fill: colour }),
    svg("path", { d: outlined, fill: "none", stroke: colour, "stroke-width": 2.2 }),
  );
}

export const simulated = () => html("span", { class: "simulated" }, page.words.simulated);

export function cell(content) {
  if (typeof content === "string") return [content];
  const { text, pile, aside } = content;
  const name = pile ? html("a", { href: link("pile", { id: pile }) }, text) : text;
  const kind = content.sign;
  return [
    kind ? html("span", { class: "signed", "data-sign": kind }, sign(kind), name) : name,
    aside && html("span", { class: "aside" }, ` ${aside}`),
    content.simulated && simulated(),
  ];
}

export function table({ head, rows, sides }) {
  if (!rows.length) return html("p", { class: "faint" }, page.words.none);
  const line = (tag) => (row) =>
    html("tr", {}, row.map((each, n) => html(tag, sides[n] === ">" ? { class: "figure" } : {}, cell(each))));
  // A cell's note goes under its whole row, where a phone has room for it.
  const noted = ({ note }) => note && html("tr", {}, html("td", { class: "under", colspan: sides.length }, note));
  const top = head.length > 0 && html("thead", {}, line("th")(head));
  const bodies = rows.map((row) => html("tbody", {}, line("td")(row), row.map(noted)));
  return html("table", { class: head[0] === "" ? `folds-${head.length - 1}` : "" }, top, bodies);
}

export const card = (title, ...children) =>
  html("section", { class: "card" }, title && html("h2", {}, title), ...children);
