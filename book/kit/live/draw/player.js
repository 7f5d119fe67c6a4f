// Runs one slider by itself. Its place reaches the model only at a pause, to spare Python.

import { html, setText } from "./dom.js";
import { tidy } from "./values.js";

const REST = 1.2; // seconds at the end, before it starts again
const LONGEST = 0.1; // seconds for one frame, so that a stall makes no leap

export class Player {
  /** Seconds into the run, while it plays. @type {number | undefined} */
  time;
  visible = false;
  frame = 0;

  /** @param {import("./figure.js").FigureView} view @param {Slider} slider */
  constructor(view, slider) {
    this.view = view;
    this.key = slider.key;
    this.range = /** @type {Vec} */ (slider.range);
    this.seconds = slider.seconds ?? 1;
    this.element = html("button", { type: "button", class: "phodcos-play" }, "Play");
    this.element.onclick = () => (this.time === undefined ? this.play() : this.pause());

    new IntersectionObserver((entries) => {
      this.visible = entries[entries.length - 1].isIntersecting;
      this.run();
    }).observe(view.grid);
    const calm = matchMedia("(prefers-reduced-motion: reduce)");
    calm.addEventListener("change", () => calm.matches && this.pause());
    this.eager = Boolean(slider.autoplay) && !calm.matches;
  }

  /** The slider's value, while it plays. @returns {Values} */
  get values() {
    if (this.time === undefined) return {};
    const [low, high, step] = this.range;
    const value = low + (high - low) * Math.min(1, this.time / this.seconds);
    return { [this.key]: step ? step * Math.round(value / step) : tidy(value) };
  }

  play() {
    const [low, high] = this.range;
    this.time = (this.seconds * ((this.view.value(this.key) - low) / (high - low))) % this.seconds;
    setText(this.element, "Pause");
    this.run();
  }

  pause() {
    if (this.time !== undefined) this.view.change(this.values); // which stops it
  }

  stop() {
    this.time = undefined;
    setText(this.element, "Play");
    this.run();
  }

  /** Asks for frames only while it plays on screen. @param {number} [before] */
  run(before) {
    cancelAnimationFrame(this.frame);
    if (this.time === undefined || !this.visible) return;
    this.frame = requestAnimationFrame((now) => {
      const passed = Math.min(LONGEST, (now - (before ?? now)) / 1000);
      this.time = ((this.time ?? 0) + passed) % (this.seconds + REST);
      this.view.redrawSoon();
      this.run(now);
    });
  }
}
