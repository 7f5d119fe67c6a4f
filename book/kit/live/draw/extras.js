// What stands around a picture: its legend, a scale of colours, and code to copy.

import { html, setText } from "./dom.js";

/** @type {Record<string, string>} */
const SAMPLES = { dots: "dots", craft: "dart", tube: "area", area: "area" };

/** The name, style and colour of each entry that the marks need in a legend. @param {Mark[]} marks */
export function entriesOf(marks) {
  const entries = marks.flatMap(({ name, shape, color, dash = "solid", colors }) => {
    if (shape === "ribbon" && !colors) {
      return [
        ["top", "area", color],
        ["underside", "area", "var(--phodcos-under)"],
      ];
    }
    const style = SAMPLES[`${shape}`];
    return name ? [[name, style ?? (dash === "solid" ? "line" : "dashes"), color]] : [];
  });
  return [...new Map(entries.map((entry) => [entry[0], entry])).values()];
}

/** @param {string[]} entry */
export function legendEntry([name, style, color]) {
  const sample = html("i", { class: `phodcos-${style}` });
  sample.style.color = color;
  return html("span", {}, sample, name);
}

/** @param {ColorScale} scale */
export function colorScale({ label, stops }) {
  const bar = html("div", {}, ...stops.map(([text]) => html("span", {}, text)));
  const placed = stops.map(([, color], k) => `${color} ${(100 * (k + 0.5)) / stops.length}%`);
  bar.style.backgroundImage = `linear-gradient(to right, ${placed.join()})`;
  return html("div", { class: "phodcos-scale" }, label, bar);
}

export function codeView() {
  const code = html("code");
  const button = html("button", { type: "button" });
  const element = html("div", { class: "phodcos-code", hidden: "" }, html("pre", {}, code), button);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      setText(button, "Copied");
    } catch {
      getSelection()?.selectAllChildren(code); // the browser may withhold the clipboard
      setText(button, "Selected");
    }
  };
  return {
    element,
    show(text = "") {
      if (text !== code.textContent) setText(button, "Copy");
      setText(code, text);
      element.hidden = !text;
    },
  };
}
