// A point that the reader moves, by pointer or by keyboard.

import { add, clamp, distance, scale, steps } from "../math/vectors.js";
import { html, onArrows, onDrag } from "./dom.js";
import { tidy } from "./values.js";

const KEY_STEP = 8; // pixels
const KEY_STEPS = 50; // presses from one end of a rail to the other
const FINE = 0.2; // of a step, with Shift
const RAIL_STOPS = 600; // about one for each pixel
const LEAP = 60; // pixels nearer that a slider's far end must be to win, so crossings are no trap
const INSET = 6; // pixels, which keeps a handle within reach at the edge
const BUTTONS = [60, 36]; // pixels: the corner in which the zoom's buttons would cover a ring

export class HandleView {
  place = [0, 0, 0];
  element = html("button", { type: "button", class: "phodcos-handle" });

  /** @param {import("./panel.js").PanelView} panel @param {Handle} handle @param {Projection} projection */
  constructor(panel, handle, projection) {
    this.panel = panel;
    this.host = panel.host;
    this.handle = handle;
    this.projection = projection;
    this.show(handle, projection);
    onDrag(this.element, (press) => panel.pressRing(press));
    onArrows(this.element, (move, shift) => this.nudge(scale(move, shift ? FINE : 1)));
  }

  /** @returns {Drag} */
  grasp() {
    const start = this.place;
    this.panel.holding = true;
    const end = () => {
      this.panel.holding = false;
      this.host.redrawSoon();
    };
    return { move: (moved) => this.moveTo(add(start, moved)), end };
  }

  /** Its own rail, or that of the slider with its key. @param {RailHandle} handle @returns {Rail} */
  railOf({ key, rail }) {
    const { host } = this;
    const set = (/** @type {number} */ value) => ({ [key]: tidy(value) });
    return rail ?? { range: host.range(key), value: host.value(key), set };
  }

  /** @param {Handle} handle @param {Projection} projection */
  show(handle, projection) {
    const { element } = this;
    Object.assign(this, { handle, projection });
    const point = "at" in handle ? handle.at : handle.along(this.railOf(handle).value);
    const place = projection.toScreen(point);
    this.place = this.within(place);
    element.style.translate = `${this.place[0]}px ${this.place[1]}px`;
    element.classList.toggle("phodcos-astray", distance(place.slice(0, 2), this.place) > INSET);
    element.setAttribute("aria-label", `${handle.label}. Move it with the arrow keys.`);
    element.dataset.key = handle.key;
    const [letter, index = ""] = (handle.text ?? "").split("_");
    if (element.textContent === letter + index) return;
    element.replaceChildren(letter, html("sub", {}, index));
  }

  /** @param {Vec} place */
  within([x, y, depth]) {
    const [left, top, right, bottom] = this.projection.window;
    const inset = "at" in this.handle ? INSET : 0;
    const highest = this.panel.lens && x > right - BUTTONS[0] ? BUTTONS[1] : top + inset;
    return [clamp(x, left + inset, right - inset), clamp(y, highest, bottom - inset), depth];
  }

  /** @param {Vec} place */
  moveTo(place) {
    const { handle, host, projection } = this;
    if ("at" in handle) {
      this.place = this.within(place); // at once, since more keys may come before the next frame
      const point = projection.fromScreen(this.place);
      host.change(handle.set?.(point) ?? { [handle.key]: point.map(tidy) });
      return;
    }
    const { range, value: now } = this.railOf(handle);
    const stops = steps(range, RAIL_STOPS);
    const costs = stops.map(
      (value) =>
        distance(projection.toScreen(handle.along(value)).slice(0, 2), place) +
        (handle.rail ? 0 : LEAP * ((value - now) / (range[1] - range[0])) ** 2),
    );
    this.slideTo(this.railOf(handle), stops[costs.indexOf(Math.min(...costs))]);
  }

  /** @param {Rail} rail @param {number} value */
  slideTo({ range: [low, high, step], set }, value) {
    this.host.change(set(clamp(step ? step * Math.round(value / step) : value, low, high)));
  }

  /** @param {Vec} move */
  nudge(move) {
    if ("at" in this.handle) return this.moveTo(add(this.place, move, KEY_STEP));
    const rail = this.railOf(this.handle);
    const [low, high, step] = rail.range;
    const forward = move[0] - move[1] + move[2];
    const stride = step ? step * Math.sign(forward) : (forward * (high - low)) / KEY_STEPS;
    this.slideTo(rail, rail.value + stride);
  }
}
