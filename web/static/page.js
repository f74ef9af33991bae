// Chooses the view and the language, and keeps the view up to date.

import { $, Problem, ask, html, page, sleep } from "./common.js";
import { watchRig } from "./rig.js";
import { VIEWS } from "./views.js";

const EVERY_MS = 2000;
const REST = 4; // times as long as an answer took, so that no page can keep a slow server busy
const OTHER = { en: ["ru", "Русский"], ru: ["en", "English"] };
let live = false;
let watching = new AbortController();

function place() {
  const [asked, query] = location.hash.slice(1).split("?");
  const known = Object.keys(VIEWS).includes(asked);
  return [known ? asked : live ? "rig" : "site", Object.fromEntries(new URLSearchParams(query))];
}

function say(selector, text) {
  $(selector).textContent = text;
  $(selector).hidden = !text;
}

// Only good news goes to the foot of the page.
function sayChecked({ check = "", failed, unchecked }) {
  const where = failed ? "#failed" : unchecked ? "#unchecked" : "#check";
  for (const each of ["#failed", "#unchecked", "#check"]) say(each, each === where ? check : "");
}

function show(name, view, params) {
  document.title = `${view.job} · pilelog`;
  $("#job").textContent = view.job;
  sayChecked(view);
  VIEWS[name].draw($("main"), view, params, follow);
}

// Until the next call. The server answers with nothing while the job has not changed.
async function follow() {
  watching.abort();
  const { signal } = (watching = new AbortController());
  const [name, params] = place();
  for (let since = "", drawn = ""; name !== "rig" && !signal.aborted; ) {
    const began = performance.now();
    try {
      const query = { ...params, ...VIEWS[name].query?.(), since };
      const view = document.hidden && since ? null : await ask(`view/${name}`, query, { signal });
      if (signal.aborted) return;
      // Most changes to a job leave a view as it is, and redrawing it would lose a touch.
      const content = view ? JSON.stringify({ ...view, version: "" }) : drawn;
      if (content !== drawn) show(name, view, params);
      drawn = content;
      since = view?.version ?? since;
      say("#lost", "");
    } catch (error) {
      if (signal.aborted) return;
      since = drawn = "";
      const refused = error instanceof Problem;
      say("#lost", refused ? "" : page.words.lost);
      if (refused) {
        sayChecked({});
        $("main").replaceChildren(html("p", { class: "notice bad" }, error.message));
      }
    }
    await sleep(Math.max(EVERY_MS, Math.min(REST * (performance.now() - began), 30000)));
  }
}

function open() {
  const [name, params] = place();
  document.body.dataset.view = name;
  $("#rig").hidden = name !== "rig";
  for (const tab of document.querySelectorAll("nav a")) {
    tab.setAttribute("aria-current", tab.dataset.word === name ? "page" : "false");
  }
  if (document.activeElement !== $("#search")) {
    $("#search").value = params.q ?? "";
    $("main").replaceChildren(); // one pile's figures must never stand in for another's
  }
  scrollTo(0, 0);
  follow();
}

async function speak(lang) {
  page.lang = lang;
  const answer = await ask("words");
  Object.assign(page, { lang: answer.lang, words: answer.words });
  live = answer.live;
  document.documentElement.lang = page.lang;
  for (const each of document.querySelectorAll("[data-word]")) {
    each.textContent = page.words[each.dataset.word];
  }
  $("#search").placeholder = $("#search").ariaLabel = page.words.search;
  const [other, title] = OTHER[page.lang];
  Object.assign($("#language"), { textContent: other.toUpperCase(), title });
}

// A browser may forbid storage. The language then lasts only as long as the page.
function remembered(lang) {
  try {
    if (lang) localStorage.setItem("lang", lang);
    return localStorage.getItem("lang");
  } catch {
    return null;
  }
}

$("#language").addEventListener("click", async () => {
  const lang = OTHER[document.documentElement.lang][0];
  remembered(lang);
  await speak(lang).then(open, () => say("#lost", page.words.lost));
});
$("#search").addEventListener("input", ({ target }) => {
  const hash = `#piles?${new URLSearchParams({ q: target.value })}`;
  if (place()[0] === "piles") location.replace(hash);
  else location.hash = hash;
});
$("#search").addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter") {
    target.blur();
    const found = document.querySelectorAll("main tbody a");
    if (found.length === 1) found[0].click();
  }
});
addEventListener("hashchange", open);

// The token is in a cookie by now, and leaves the address bar.
const wanted = new URLSearchParams(location.search).get("lang");
history.replaceState(null, "", location.pathname + location.hash);
const lang = remembered(wanted) ?? wanted ?? (navigator.language.startsWith("ru") ? "ru" : "");
while (await speak(lang).catch(() => true)) await sleep(EVERY_MS);
if (live) watchRig();
open();
