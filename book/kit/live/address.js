// Keeps a figure's values in the page's address, beside the heading that the reader went to.

import { fieldsOf } from "./figures/fragment.js";

const PAUSE = 150; // ms: browsers limit how often the address may change
const VISITED = {}; // an entry of the history has no state until it is first shown

/** Any other fragment names a heading. @param {string} hash */
const setsFigure = (hash) => hash.includes("=");

export class Address {
  /** The timer of a write that is due. */
  pending = 0;
  /** The values that the address stands for, as a fragment. */
  written = "";

  /** @param {Model} model @param {Link} link @param {() => void} reveal shows the figure */
  constructor(model, link, reveal) {
    this.model = model;
    this.link = link;
    this.reveal = reveal;
    this.start = model.get("values");
  }

  follow() {
    this.arrive(location.hash);
    addEventListener("hashchange", (event) => this.arrive(new URL(event.newURL).hash));
    // A write that is due belongs to the entry that the reader is leaving.
    addEventListener("click", () => this.pending && this.update(), { capture: true });
    addEventListener("popstate", () => this.cancel());
    this.model.on("change:values", () => {
      this.cancel();
      this.pending = setTimeout(() => this.update(), PAUSE);
    });
  }

  /** @param {string} hash */
  arrive(hash) {
    const returning = history.state !== null; // by Back, Forward or reload
    if (setsFigure(hash)) {
      const section = fieldsOf(hash).get("section") ?? "";
      this.read(hash);
      this.write(section);
      if (returning) return; // the browser scrolls to where the reader was
      const heading = document.getElementById(section);
      if (heading) heading.scrollIntoView({ behavior: "instant" });
      else this.reveal();
    } else {
      if (returning) this.read("");
      this.write(hash.slice(1));
    }
  }

  /** What a link says nothing of, such as knots that were put aside, stays. @param {string} hash */
  read(hash) {
    this.model.set("values", { ...this.model.get("values"), ...this.link.read(hash, this.start) });
  }

  /** A reader who changes the figure has left the heading. */
  update() {
    this.cancel();
    if (this.link.write(this.model.get("values")) !== this.written) this.write("");
  }

  /** @param {string} section the id of a heading, if the address is to name one */
  write(section) {
    this.written = this.link.write(this.model.get("values"));
    const address = new URL(location.href);
    // While the figure is as the chapter gave it, the address is plain.
    if (this.written === this.link.write(this.start)) address.hash = section;
    else address.hash = section ? `${this.written}&section=${section}` : this.written;
    history.replaceState(VISITED, "", address);
  }

  cancel() {
    clearTimeout(this.pending);
    this.pending = 0;
  }
}
