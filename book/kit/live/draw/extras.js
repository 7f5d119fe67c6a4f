// What stands around a picture: its legend, and code to copy.

import { html, setText, svg } from "./dom.js";
import { drawn } from "./strokes.js";

/** An entry for each name among the marks. @param {Mark[]} marks */
export function legendOf(marks) {
  const named = new Map(marks.flatMap((mark) => (mark.name ? [[mark.name, mark]] : [])));
  return [...named].map(([name, { color, dash, shape }]) => {
    const dots = shape === "dots";
    const points = (dots ? [10] : [1, 19]).map((x) => [x, 5]);
    const sample = drawn({ points, color, dash, ...(dots ? { shape, width: 7 } : {}) }, (p) => p);
    return html("span", {}, svg("svg", { width: 20, height: 10 }, sample), name);
  });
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
