// A canvas knows no CSS variables, so the page works each colour out for its theme.

import { html } from "../draw/dom.js";

export class Palette {
  /** It must stand in the figure. */
  probe = html("span", { hidden: "" });
  /** @type {Map<string, string>} */
  known = new Map();
  ink = "";

  /** Forgets the colours if the theme has changed. */
  refresh() {
    const ink = this.computed("");
    if (ink !== this.ink) this.known.clear();
    this.ink = ink;
  }

  /** @param {string} color */
  computed(color) {
    this.probe.style.color = ""; // which is what an unknown colour leaves
    this.probe.style.color = color;
    return getComputedStyle(this.probe).color;
  }

  /** @param {string} color */
  css(color) {
    if (color.startsWith("rgb(")) return color;
    if (!this.known.has(color)) this.known.set(color, this.computed(color));
    return /** @type {string} */ (this.known.get(color));
  }

  /** Red, green and blue, up to 255. @param {string} color */
  rgb(color) {
    return (this.css(color).match(/[\d.]+/g) ?? []).slice(0, 3).map(Number);
  }
}

/** A colour in more light or in less. @param {Vec} rgb @param {number} light */
export const lit = ([r, g, b], light = 1) =>
  `rgb(${Math.round(r * light)},${Math.round(g * light)},${Math.round(b * light)})`;
