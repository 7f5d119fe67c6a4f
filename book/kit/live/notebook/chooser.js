// The upload's controls. Python asks for the chosen file piece by piece.

import { html, setText } from "../draw/dom.js";
import { shareKeys } from "./keys.js";

/** @typedef {{ticket: number, from: number, count: number}} Request a count of 0 ends it */
/**
 * @typedef {{
 *   get(name: "columns"): string,
 *   set(name: "columns", text: string): void,
 *   save_changes(): void,
 *   send(message: object, callbacks?: undefined, buffers?: ArrayBuffer[]): void,
 *   on(event: "msg:custom", listener: (request: Request) => void): void,
 * }} ChooserModel
 */

/** @param {ChooserModel} model */
function columnsField(model) {
  const hint = { placeholder: "optional: east, north", size: 36, spellcheck: "false" };
  const field = html("input", { type: "text", class: "jp-mod-styled", ...hint });
  field.value = model.get("columns");
  const send = () => {
    model.set("columns", field.value);
    model.save_changes();
  };
  field.onchange = send;
  field.onkeydown = ({ key }) => {
    if (key === "Enter") send(); // Shift+Enter runs the cell, and no change is announced
  };
  return html("label", {}, "columns ", field);
}

/** @param {ChooserModel} model @param {(status: string) => void} tell */
function fileInput(model, tell) {
  const input = html("input", { type: "file", hidden: "" });
  /** @type {{file: File, ticket: number} | undefined} */
  let chosen;
  input.onchange = () => {
    const file = input.files?.[0];
    if (!file) return;
    input.value = ""; // or the same file, mended, could not be chosen again
    chosen = { file, ticket: Math.random() };
    tell(`${file.name}: waiting for Python`);
    model.send({ ticket: chosen.ticket, name: file.name, size: file.size });
  };
  model.on("msg:custom", async ({ ticket, from, count }) => {
    if (ticket !== chosen?.ticket) return;
    const { file } = chosen;
    if (!count) return tell("");
    tell(`${file.name}: ${Math.floor((100 * from) / file.size)}% sent`);
    try {
      model.send({ ticket }, undefined, [await file.slice(from, from + count).arrayBuffer()]);
    } catch {
      tell(`${file.name} could not be sent. It may have changed meanwhile, so choose it again.`);
    }
  });
  return input;
}

/** @param {{model: ChooserModel, el: HTMLElement}} widget */
export function render({ model, el }) {
  const status = html("span", { role: "status" });
  const input = fileInput(model, (text) => setText(status, text));
  const button = html("button", { type: "button", class: "jupyter-button" }, "Upload");
  button.onclick = () => input.click();
  const style = "display:flex;flex-wrap:wrap;align-items:center;gap:12px;margin:2px";
  el.append(html("div", { style }, button, input, columnsField(model), status));
  const shown = new AbortController();
  shareKeys(el, shown.signal);
  return () => shown.abort();
}
