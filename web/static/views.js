// Draws each view of the job from what the server has put into words.

import { $, Problem, ask, card, cell, html, link, page, sign, SIGNS, table } from "./common.js";
import { curve } from "./curve.js";
import { SiteMap } from "./map.js";

const map = new SiteMap();

function sized(element, property, value) {
  element.style[property] = value;
  return element;
}

function site(main, view, _params, reload) {
  const parts = view.counts.map(({ sign: kind, count }) => {
    const part = sized(html("i"), "flexGrow", count);
    return kind === "planned" ? part : sized(part, "background", SIGNS[kind][0]);
  });
  const chips = view.counts.map(({ sign: kind, text, count }) => {
    const target = kind === "unverified" ? {} : { href: link("piles", { status: kind }) };
    return html("a", { ...target, "data-sign": kind }, sign(kind), text, html("b", {}, `${count}`));
  });
  const summary = card(
    "",
    html("div", { class: "title" }, html("h1", {}, view.done), html("span", {}, view.today)),
    html("div", { class: "shares" }, parts),
    html("div", { class: "chips" }, chips),
  );
  const all = html("a", { class: "button", href: link("piles", { status: "undecided" }) }, page.words.all);
  const undecided = card(view.undecided.title, table(view.undecided), view.more && all);
  // The map stays in its place, so that an update does not end a drag.
  if (map.element.isConnected) {
    main.firstChild.replaceWith(summary);
    main.lastChild.replaceWith(undecided);
  } else {
    main.replaceChildren(summary, map.element, undecided);
  }
  map.show(view.map, reload);
}

function pager(name, view, params) {
  const step = (way) =>
    view[way] !== null &&
    html("a", { class: "button", href: link(name, { ...params, from: view[way] }) }, page.words[way]);
  return html("div", { class: "pager" }, step("previous"), step("next"));
}

function piles(main, view, params) {
  main.replaceChildren(card(view.piles.title, table(view.piles), pager("piles", view, params)));
}

function progress(main, view, params) {
  const most = Math.max(...view.days.map((day) => day.piles));
  const days = view.days.map((day) => {
    const bar = html("div", { class: "bar" }, sized(html("i"), "width", `${(100 * day.piles) / most}%`));
    const head = html("div", { class: "day" }, html("h2", {}, day.title), bar, html("b", {}, `${day.piles}`));
    return card("", head, table(day));
  });
  const empty = card("", html("p", { class: "faint" }, page.words.no_work));
  main.replaceChildren(...(days.length ? days : [empty]), pager("progress", view, params));
}

// By the pile's name, since the view may be drawn afresh while its PDF is being made.
const printing = new Map();

function showPrinting() {
  const button = $("#pdf");
  if (!button) return;
  const state = printing.get(button.value);
  button.disabled = state === true;
  button.textContent = button.disabled ? page.words.printing : "PDF";
  $("#no-pdf").hidden = typeof state !== "string";
  $("#no-pdf").textContent = $("#no-pdf").hidden ? "" : state;
}

async function print(id) {
  printing.set(id, true);
  showPrinting();
  try {
    const href = URL.createObjectURL(await ask("pdf", { id }, { patienceMs: 310000 }));
    html("a", { href, download: `${id}.pdf` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    printing.delete(id);
  } catch (error) {
    printing.set(id, error instanceof Problem ? error.message : page.words.lost);
  }
  showPrinting();
}

function pile(main, view) {
  const pdf = html("button", { id: "pdf", class: "button", value: view.pile, click: () => print(view.pile) });
  const flag = (text, n) => html("span", { class: view.simulated && !n ? "simulated" : "flag" }, text);
  const figure = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  const head = card(
    "",
    html("div", { class: "title" }, html("h1", {}, view.pile), html("p", { id: "status" }, cell(view.status)), pdf),
    html("p", { id: "no-pdf", class: "notice bad" }),
    view.flags.length > 0 && html("p", { class: "flags" }, view.flags.map(flag)),
    html("dl", {}, view.figures.map(figure)),
    view.notes.map((note) => html("p", { class: "note" }, note)),
  );
  const tables = view.tables.map((each) =>
    card(each.title, table(each), (each.notes ?? []).map((note) => html("small", {}, note))),
  );
  const drawn = html("div", { class: "column" }, card("", curve(view.curve)), card("", table(view.facts)));
  main.replaceChildren(head, drawn, html("div", { class: "column" }, tables));
  showPrinting();
}

export const VIEWS = {
  site: { draw: site, query: () => map.query() },
  piles: { draw: piles },
  progress: { draw: progress },
  pile: { draw: pile },
};
