// The gauges, their sound, and STOP.
//
// The page asks for each reading, and counts its age from the asking, by its own clock. So one that
// was held up on the way cannot pass for fresh, as one from a stream could.

import { $, Problem, ask, html, page, simulated, sleep } from "./common.js";

const EVERY_MS = 150;
const PATIENCE_MS = 1000;
const STOP_PATIENCE_MS = 1500;
const STOP_TRIES = 4;
const BEEP_EVERY_MS = 700;

let shown = {};
let listed;
let expiry;
let atWork = false; // a pile was on the rig when it was last heard of
let missed = false;
let audio;
let silenced = "";
let stopping = false;

function put(element, text = "") {
  if (element.textContent !== text) element.textContent = text;
}

function drawGauge(element, { value = "—", unit, note, share = 0, aim = 0, high = false } = {}) {
  put($("b", element), value);
  put($("span", element), unit);
  put($("small", element), note);
  $("i", element).style.width = `${100 * share}%`;
  $("u", element).style.left = `${100 * aim}%`;
  $("u", element).hidden = !aim;
  element.classList.toggle("high", high);
}

function drawAlarms({ alarms = [], warning, pile, simulated: made }) {
  const was = listed;
  listed = JSON.stringify([alarms, warning, pile, made, page.words.simulated]);
  if (listed === was) return;
  const rows = alarms.map(({ name, advice, stops }, n) =>
    html("p", { class: stops ? "bad" : "caution" }, html("b", {}, `▲ ${name}`), !n && advice),
  );
  const about = html("div", {}, html("b", {}, pile), made && simulated());
  $("#alarms").replaceChildren(about, ...rows, warning ? html("p", { class: "caution" }, warning) : "");
}

function draw(now) {
  drawAlarms(now);
  if (now.done && !shown.done) beep(660, 0.5);
  shown = now;
  $("#cue").className = $("#brief").className = now.tone;
  put($("#word"), now.word);
  $("#word").style.setProperty("--letters", Math.max(now.word.length, 6));
  put($("#line"), now.line);
  drawGauge($("#torque"), now.torque);
  drawGauge($("#depth"), now.depth);
  const figures = [now.torque, now.depth].filter(Boolean).map(({ value, unit }) => `${value} ${unit}`);
  put($("#brief"), [now.word, now.alarms?.[0]?.name, ...figures].filter(Boolean).join("  ·  "));
  put($("#stop span"), stopping ? page.words.stopping : now.stopped ? page.words.stopped : "");
  if (!now.sound) silenced = "";
  const sounding = now.sound && now.sound !== silenced;
  const mute = audio?.state !== "running";
  put($("#sound"), mute ? page.words.sound_on : page.words.silence);
  $("#sound").hidden = !mute && !sounding;
}

// A hidden page's timers are slowed, so its readings run out with the link still good.
function blank(why = page.words.not_live) {
  const lost = atWork && (missed || !document.hidden);
  draw({ word: page.words.no_link, line: why, tone: "bad", sound: lost ? "no link" : "" });
}

function beep(hertz, seconds) {
  if (audio?.state !== "running") return;
  const tone = new OscillatorNode(audio, { type: "square", frequency: hertz });
  tone.connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + seconds);
}

function ring() {
  const failed = !$("#not-stopped").hidden;
  if (failed || (shown.sound && shown.sound !== silenced)) {
    beep(failed ? 2400 : 1800, failed ? 0.6 : 0.3);
    if (audio) navigator.vibrate?.(300);
  }
}

// A browser makes no sound until the page has been touched.
function allowSound() {
  if (navigator.audioSession) navigator.audioSession.type = "playback"; // past an iPhone's mute switch
  audio ??= new AudioContext();
  audio.resume();
}

// It says that it has failed at the first miss, and goes on trying.
async function stop() {
  if (stopping) return void ask("stop", {}, { method: "POST", patienceMs: STOP_PATIENCE_MS }).catch(() => {});
  stopping = true;
  draw(shown);
  for (let tries = 0; stopping && tries < STOP_TRIES; tries++) {
    try {
      await ask("stop", {}, { method: "POST", patienceMs: STOP_PATIENCE_MS });
      $("#not-stopped").hidden = true;
      stopping = false;
    } catch (error) {
      put($("#not-stopped p"), error instanceof Problem ? error.message : page.words.no_link);
      if (!tries) $("#not-stopped").hidden = false;
      await sleep(EVERY_MS);
    }
  }
  stopping = false;
  draw(shown);
}

async function poll() {
  for (;;) {
    const asked = performance.now();
    let why;
    try {
      const now = await ask("gauges", {}, { patienceMs: PATIENCE_MS });
      const leftMs = asked + now.good_for_ms - performance.now();
      missed = leftMs <= 0;
      if (!missed) {
        clearTimeout(expiry);
        expiry = setTimeout(blank, leftMs);
        if (now.torque) atWork = Boolean(now.pile);
        draw(now);
      }
    } catch (error) {
      missed = true;
      if (error instanceof Problem) why = error.message;
    }
    if (missed && !shown.torque) blank(why); // figures stay until their time runs out
    await sleep(asked + EVERY_MS - performance.now());
  }
}

export function watchRig() {
  $("footer").hidden = $("nav [data-word=rig]").hidden = false;
  // On the press, not the release: a gloved finger slides, and a stop must not wait.
  $("#stop").addEventListener("pointerdown", stop);
  $("#stop").addEventListener("click", ({ detail }) => detail || stop()); // by a keyboard
  addEventListener("keydown", (event) => {
    if (event.key !== " " || event.target === $("#search")) return;
    event.preventDefault();
    if (!event.repeat) stop();
  });
  $("#not-stopped button").addEventListener("click", () => ($("#not-stopped").hidden = true));
  $("#sound").addEventListener("click", () => {
    if ($("#sound").textContent === page.words.silence) silenced = shown.sound;
  });
  for (const touch of ["click", "keydown"]) addEventListener(touch, allowSound);
  // A sleeping phone's timers stand still, so it would wake to old figures.
  document.addEventListener("visibilitychange", () => draw({ word: "…", tone: "quiet", sound: shown.sound }));
  setInterval(ring, BEEP_EVERY_MS);
  draw({ word: "…", tone: "quiet" });
  poll();
}
