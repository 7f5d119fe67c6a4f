// A point that the reader moves, by pointer or by keyboard.

import { add, clamp, distance, steps } from "../math/vectors.js";
import { html, onArrows, onDrag, setText } from "./dom.js";
import { tidy } from "./values.js";

const KEY_STEP = 8; // pixels
const KEY_STEPS = 50; // presses from one end of a rail to the other
const RAIL_STOPS = 600; // about one for each pixel
const LEAP = 60; // pixels nearer that a rail's far end must be to win, so crossings are no trap
const INSET = 6; // pixels, which keeps a handle within reach at the edge

/**
 * What a handle needs from its figure.
 * @typedef {object} Host
 * @property {(key: string) => number} value
 * @property {(key: string) => Vec} range
 * @property {(changes: Values) => void} change
 */

export class HandleView {
  /** @param {Host} host @param {Handle} handle @param {Projection} projection */
  constructor(host, handle, projection) {
    this.host = host;
    this.handle = handle;
    this.projection = projection;
    this.place = [0, 0, 0];
    this.element = html("button", { type: "button", class: "phodcos-handle" });
    onDrag(this.element, () => {
      const start = this.place;
      return (moved) => this.moveTo(add(start, moved));
    });
    onArrows(this.element, (move) => this.nudge(move));
  }

  /** @param {Handle} handle @param {Projection} projection */
  show(handle, projection) {
    Object.assign(this, { handle, projection });
    const point = "at" in handle ? handle.at : handle.along(this.host.value(handle.key));
    this.place = this.within(projection.toScreen(point));
    this.element.style.translate = `${this.place[0]}px ${this.place[1]}px`;
    this.element.setAttribute("aria-label", `${handle.label}. Move it with the arrow keys.`);
    this.element.dataset.key = handle.key;
    setText(this.element, handle.text ?? "");
  }

  /** @param {Vec} place */
  within([x, y, depth]) {
    const [left, top, right, bottom] = this.projection.window;
    const inset = "at" in this.handle ? INSET : 0;
    return [
      clamp(x, left + inset, right - inset),
      clamp(y, top + inset, bottom - inset),
      clamp(depth, left - right, right - left),
    ];
  }

  /** @param {Vec} place */
  moveTo(place) {
    const { handle, host, projection } = this;
    if ("at" in handle) {
      this.place = this.within(place); // at once, since more keys may come before the next frame
      const point = projection.fromScreen(this.place);
      host.change({ [handle.key]: (handle.valueAt?.(point) ?? point).map(tidy) });
      return;
    }
    const [range, now] = [host.range(handle.key), host.value(handle.key)];
    const stops = steps(range, RAIL_STOPS);
    const costs = stops.map(
      (value) =>
        distance(projection.toScreen(handle.along(value)).slice(0, 2), place) +
        LEAP * ((value - now) / (range[1] - range[0])) ** 2,
    );
    this.slideTo(stops[costs.indexOf(Math.min(...costs))]);
  }

  /** @param {number} value */
  slideTo(value) {
    const [low, high, step] = this.host.range(this.handle.key);
    const stop = step ? step * Math.round(value / step) : value;
    this.host.change({ [this.handle.key]: tidy(clamp(stop, low, high)) });
  }

  /** @param {Vec} move */
  nudge(move) {
    if ("at" in this.handle) return this.moveTo(add(this.place, move, KEY_STEP));
    const [low, high, step] = this.host.range(this.handle.key);
    const forward = move[0] - move[1] + move[2];
    const stride = step ? step * Math.sign(forward) : (forward * (high - low)) / KEY_STEPS;
    this.slideTo(this.host.value(this.handle.key) + stride);
  }
}
