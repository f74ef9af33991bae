// The site from above. It can be dragged and zoomed, and asks for the piles that are then in view.

import { SIGNS, card, html, link, local, page, roundStep, sign, svg } from "./common.js";

const MARGIN_PX = 44;
const FINGER_PX = 22;
const SETTLE_MS = 200;
const MOST_PX_PER_M = 200;
const LABELS_FROM_PX = 44; // between piles
const CORNERS = { d: "M2 7V2h5M13 2h5v5M18 13v5h-5M7 18H2v-5", fill: "none", stroke: "#111", "stroke-width": 2.4 };
const ORDER = Object.keys(SIGNS); // what needs attention is drawn last, on top
const PATHS = Object.fromEntries(ORDER.map((kind) => [kind, SIGNS[kind].slice(1).map((d) => new Path2D(d))]));

export class SiteMap {
  constructor() {
    this.data = { extent: null, piles: [] };
    this.chosen = null; // the middle and the scale, once they are not those of the whole site
    this.fingers = new Map();
    this.canvas = html("canvas", {
      role: "img",
      pointerdown: (event) => this.press(event),
      pointermove: (event) => this.move(event),
      pointerup: (event) => this.fingers.delete(event.pointerId),
      pointercancel: (event) => this.fingers.delete(event.pointerId),
      click: (event) => this.open(event),
      wheel: (event) => {
        event.preventDefault();
        this.zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, event.offsetX, event.offsetY);
      },
    });
    const button = (text, click) => html("button", { type: "button", class: "button", click }, text);
    this.buttons = {
      zoom_in: button("+", () => this.zoom(2)),
      zoom_out: button("−", () => this.zoom(0.5)),
      whole: button(svg("svg", { viewBox: "0 0 20 20", width: 20 }, svg("path", CORNERS)), () => this.choose(null)),
    };
    this.frame = html("div", { id: "map" }, this.canvas, html("div", {}, Object.values(this.buttons)));
    this.note = html("small");
    this.element = card("", this.frame, this.note);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  show(data, reload) {
    Object.assign(this, { data, reload });
    data.piles.sort((a, b) => ORDER.indexOf(a[3]) - ORDER.indexOf(b[3]));
    for (const [word, button] of Object.entries(this.buttons)) button.title = button.ariaLabel = page.words[word];
    this.canvas.ariaLabel = page.words.map;
    this.frame.hidden = !data.extent;
    const marked = data.piles.some((pile) => pile[4]) ? [sign("simulated"), `${page.words.simulated}\u2003`] : [];
    this.note.replaceChildren(...marked, data.extent ? data.note : page.words.no_map);
    this.draw();
  }

  query() {
    return this.chosen ? { window: this.chosen.window.join(",") } : {};
  }

  get size() {
    return [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  get whole() {
    const [[x0, y0, x1, y1], [wide, high]] = [this.data.extent, this.size];
    const scales = [(wide - MARGIN_PX) / (x1 - x0), (high - 2.6 * MARGIN_PX) / (y1 - y0)];
    return { x: (x0 + x1) / 2, y: (y0 + y1) / 2, scale: Math.min(...scales, MOST_PX_PER_M / 4) };
  }

  get view() {
    return this.chosen ?? this.whole;
  }

  // Where each pile is on the canvas.
  get placed() {
    const [{ x, y, scale }, [wide, high]] = [this.view, this.size];
    return this.data.piles.map((pile) => [wide / 2 + (pile[1] - x) * scale, high / 2 - (pile[2] - y) * scale, pile]);
  }

  choose(view) {
    this.chosen = view;
    if (view) {
      const [across, up] = this.size.map((px) => px / 2 / view.scale);
      view.window = [view.x - across, view.y - up, view.x + across, view.y + up];
    }
    this.canvas.classList.toggle("zoomed", Boolean(view));
    this.draw();
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.element.isConnected && this.reload(), SETTLE_MS);
  }

  // What is under the point stays under it.
  zoom(factor, atX = this.size[0] / 2, atY = this.size[1] / 2) {
    const [{ x, y, scale }, [wide, high]] = [this.view, this.size];
    const next = Math.min(scale * factor, MOST_PX_PER_M);
    const shift = 1 / scale - 1 / next;
    const view = { x: x + (atX - wide / 2) * shift, y: y - (atY - high / 2) * shift, scale: next };
    this.choose(next > this.whole.scale * 1.001 ? view : null);
  }

  press({ pointerId, offsetX, offsetY }) {
    this.canvas.setPointerCapture(pointerId);
    this.fingers.set(pointerId, [offsetX, offsetY]);
    this.draggedPx = 0;
  }

  move({ pointerId, offsetX: atX, offsetY: atY }) {
    const from = this.fingers.get(pointerId);
    if (!from) {
      const pile = this.nearest(atX, atY);
      this.canvas.title = pile ? `${pile[0]}: ${page.words[pile[3]]}` : "";
      return;
    }
    this.fingers.set(pointerId, [atX, atY]);
    this.draggedPx += Math.hypot(atX - from[0], atY - from[1]);
    const other = [...this.fingers].find(([id]) => id !== pointerId)?.[1];
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    const { x, y, scale } = this.view;
    if (other) this.zoom(apart([atX, atY]) / apart(from), ...other);
    else if (this.chosen) this.choose({ x: x - (atX - from[0]) / scale, y: y + (atY - from[1]) / scale, scale });
  }

  nearest(atX, atY) {
    let [found, within] = [null, FINGER_PX];
    for (const [x, y, pile] of this.placed) {
      const away = Math.hypot(x - atX, y - atY);
      if (away <= within) [found, within] = [pile, away];
    }
    return found;
  }

  open({ offsetX, offsetY }) {
    const pile = this.draggedPx < FINGER_PX / 2 && this.nearest(offsetX, offsetY);
    if (pile) location.hash = link("pile", { id: pile[0] });
  }

  draw() {
    const [wide, high] = this.size;
    if (!this.data.extent || !wide) return;
    const ratio = devicePixelRatio;
    Object.assign(this.canvas, { width: wide * ratio, height: high * ratio });
    const pen = this.canvas.getContext("2d");
    const placed = this.placed;
    const apartPx = spacing(placed);
    const radius = Math.min(Math.max(apartPx * 0.5, 3.5), 12);
    const stamp = (kind, x, y, size) => {
      pen.setTransform((ratio * size) / 10, 0, 0, (ratio * size) / 10, ratio * x, ratio * y);
      pen.fillStyle = pen.strokeStyle = SIGNS[kind][0];
      pen.fill(PATHS[kind][0]);
      pen.stroke(PATHS[kind][1]);
    };
    pen.lineWidth = 2.2;
    for (const [x, y, [, , , kind, simulated]] of placed) {
      const urgent = ORDER.indexOf(kind) >= ORDER.indexOf("interrupted");
      if (simulated) stamp("simulated", x, y + radius, radius * 0.7);
      stamp(kind, x, y, urgent ? Math.max(radius, 6) : radius);
    }
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    Object.assign(pen, { fillStyle: "#111", font: "12px system-ui, sans-serif", textAlign: "center" });
    for (const [x, y, [name]] of apartPx >= LABELS_FROM_PX ? placed : []) {
      pen.fillText(name, x, y - radius - 3, apartPx - 4);
    }
    this.drawScale(pen, high);
  }

  drawScale(pen, high) {
    const pxPerUnit = this.view.scale / this.data.per_m;
    const length = roundStep(40 / pxPerUnit);
    pen.clearRect(0, high - 24, length * pxPerUnit + 60, 24);
    pen.fillRect(4, high - 12, length * pxPerUnit, 3);
    pen.textAlign = "left";
    pen.fillText(`${local(length)} ${this.data.unit}`, length * pxPerUnit + 10, high - 6);
  }
}

// The usual distance from a pile to its nearest, judged from a few.
function spacing(placed) {
  const stride = Math.ceil(placed.length / 15);
  const nearest = ([x, y]) => Math.min(...placed.map(([u, v]) => Math.hypot(u - x, v - y) || Infinity));
  const gaps = placed.filter((_, n) => n % stride === 0).map(nearest).sort((a, b) => a - b);
  return Math.min(gaps[gaps.length >> 1], 200);
}
