// The reader's zoom on one view of space. A plain wheel and one finger are left to scroll the page.

import { html, placeIn } from "../draw/dom.js";
import { add, clamp, distance, ORIGIN, scale, subtract } from "../math/vectors.js";

const POWERS = [0.5, 64]; // beyond this, the flat faces are all that one would see
const STEP = 1.5; // for a button or a key
const WHEEL = 120; // pixels of scrolling that zoom by a factor of e
const NOTCH = 40; // pixels at most for one event, since a mouse's wheel jumps where a pad glides

/**
 * @typedef {object} Viewed what a lens needs from its panel
 * @property {HTMLElement} stage
 * @property {Projection} [projection]
 * @property {(place?: Vec) => Vec | undefined} target the point that is meant, at a place or at none
 */

export class Lens {
  power = 1;
  /** How far the reader has moved the view, in pixels at a power of 1. */
  shift = ORIGIN;

  /** @param {Viewed} panel @param {() => void} changed */
  constructor(panel, changed) {
    this.panel = panel;
    this.changed = changed;
    /** @type {(text: string, name: string, factor: number) => HTMLElement} */
    const button = (text, name, factor) =>
      Object.assign(html("button", { type: "button", "aria-label": name, title: name }, text), {
        onclick: () => this.zoom(factor),
      });
    const buttons = [button("+", "Zoom in", STEP), button("−", "Zoom out", 1 / STEP)];
    this.element = html("div", { class: "phodcos-zoom" }, ...buttons);
    this.listen(panel.stage);
  }

  /** @param {HTMLElement} stage */
  listen(stage) {
    stage.addEventListener("keydown", (event) => {
      const factor = { "+": STEP, "=": STEP, "-": 1 / STEP }[event.key];
      if (factor && !event.ctrlKey && !event.metaKey) this.zoom(factor);
    });
    /** A pinch on a touchpad comes as a wheel with Ctrl. @param {WheelEvent} event */
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const pixels = clamp(event.deltaY * (event.deltaMode ? NOTCH : 1), -NOTCH, NOTCH);
      this.zoom(Math.exp(-pixels / WHEEL), placeIn(stage, event));
    };
    stage.addEventListener("wheel", wheel, { passive: false });

    /** @type {Vec[]} */
    let before = [];
    /** @param {TouchEvent} event */
    const touch = (event) => {
      const now = [...event.touches].map((finger) => placeIn(stage, finger));
      if (now.length === 2 && event.cancelable) event.preventDefault();
      if (now.length === 2 && before.length === 2 && event.type === "touchmove") {
        const [from, to] = [before, now].map(([a, b]) => scale(add(a, b), 0.5));
        this.zoom(distance(now[0], now[1]) / distance(before[0], before[1]) || 1, from);
        this.slide(subtract(to, from));
      }
      before = now;
    };
    stage.addEventListener("touchstart", touch, { passive: false });
    stage.addEventListener("touchmove", touch, { passive: false });
  }

  /** The step in space for a move on the screen, in the units of `shift`. @param {Vec} move */
  step([x, y, depth = 0]) {
    const { fromScreen, zoom } = /** @type {Projection} */ (this.panel.projection);
    return scale(subtract(fromScreen([x, y, depth]), fromScreen(ORIGIN)), zoom / this.power);
  }

  /** Zooming in keeps the target where it is. Zooming out leads back to the whole. */
  zoom(/** @type {number} */ factor, /** @type {Vec | undefined} */ place = undefined) {
    const { projection } = this.panel;
    if (!projection) return;
    const power = clamp(this.power * factor, POWERS[0], POWERS[1]);
    const target = this.panel.target(place);
    if (power <= 1) this.shift = ORIGIN;
    else if (factor < 1) this.shift = scale(this.shift, (1 - 1 / power) / (1 - 1 / this.power));
    else if (target) {
      const aside = subtract(target, /** @type {Vec} */ (projection.anchor));
      this.shift = add(this.shift, this.step(aside), 1 - this.power / power);
    }
    this.power = power;
    this.changed();
  }

  /** Moves the picture by so many pixels. @param {Vec} move */
  slide([x, y]) {
    this.shift = subtract(this.shift, this.step([x, y]));
    this.changed();
  }

  reset() {
    Object.assign(this, { power: 1, shift: ORIGIN });
  }
}
