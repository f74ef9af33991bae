// Torque against depth, with depth downwards as it is in the ground.

import { html, local, page, roundStep, svg } from "./common.js";

const [WIDE, HIGH, LEFT, TOP, RIGHT, FOOT] = [400, 400, 40, 40, 8, 8];

const ticks = (end) => {
  const step = roundStep(end / 6);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, n) => n * step);
};

export function curve(data) {
  const { mean, peak, band, limit, layers } = data;
  const deepest = 1.06 * Math.max(data.depth || data.length, ...peak.map(([depth]) => depth));
  const most = 1.06 * Math.max(limit ?? 1, ...peak.map(([, torque]) => torque));
  const [right, foot] = [WIDE - RIGHT, HIGH - FOOT];
  const x = (torque) => LEFT + (Math.min(Math.max(torque, 0), most) / most) * (right - LEFT);
  const y = (depth) => TOP + (Math.min(Math.max(depth, 0), deepest) / deepest) * (foot - TOP);
  const points = (pairs) => pairs.map(([depth, torque]) => `${x(torque)},${y(depth)}`).join(" ");
  const line = (kind, pairs) => svg("polyline", { class: kind, points: points(pairs) });
  const label = (text, atX, atY, anchor, more = {}) =>
    svg("text", { x: atX, y: atY, "text-anchor": anchor, ...more }, text);

  const stretches = [[]];
  for (const point of band) {
    if (point) stretches.at(-1).push(point);
    else stretches.push([]);
  }
  const outline = (part) => [...part, ...part.map(([depth, , high]) => [depth, high]).reverse()];
  const strata = layers.map(([bottom, name], n) => [y(n && layers[n - 1][0]), y(bottom), name]);
  const soilX = x(limit ?? most) - 6;

  const drawing = svg(
    "svg",
    { class: "curve", viewBox: `0 0 ${WIDE} ${HIGH}`, role: "img", "aria-label": data.axes.join("; ") },
    strata.map(([top, bottom], n) =>
      svg("rect", { class: `soil-${n % 2}`, x: LEFT, y: top, width: right - LEFT, height: bottom - top }),
    ),
    ticks(most).flatMap((torque) => [
      line("grid", [[0, torque], [deepest, torque]]),
      x(torque) < right - 12 && label(local(torque), x(torque), TOP - 6, "middle"),
    ]),
    ticks(deepest).flatMap((depth) => [
      line("grid", [[depth, 0], [depth, most]]),
      label(local(depth), LEFT - 5, y(depth) + 4, "end"),
    ]),
    stretches.filter((part) => part.length).map((part) => svg("polygon", { class: "band", points: points(outline(part)) })),
    strata.map(([top, bottom, name]) => bottom - top > 16 && label(name, soilX, top + 14, "end", { class: "soil" })),
    data.depth > 0 && line("design_depth", [[data.depth, 0], [data.depth, most]]),
    limit && line("limit", [[0, limit], [deepest, limit]]),
    line("peak", peak),
    line("mean", mean),
    label(data.axes[0], (LEFT + right) / 2, 12, "middle"),
    label(data.axes[1], -(TOP + foot) / 2, 10, "middle", { transform: "rotate(-90)" }),
  );
  const shown = { mean: mean.length, peak: peak.length, band: band.length, limit, design_depth: data.depth };
  const key = (kind) => {
    const sample = svg("polyline", { class: kind, points: "0,5 22,5" });
    return html("span", {}, svg("svg", { class: "curve", viewBox: "0 0 22 10" }, sample), page.words[kind]);
  };
  const keys = html("div", { class: "keys" }, Object.keys(shown).filter((kind) => shown[kind]).map(key));
  return html("figure", {}, drawing, keys, html("small", {}, data.basis));
}
