// Sliders, menus and fields, as the browser's own inputs.

import { fixed } from "../text.js";
import { html, setText } from "./dom.js";
import { tidy, valueAt } from "./values.js";

const TYPING_PAUSE = 250; // ms, so that half a formula is not fitted, or refused

/** @typedef {(changes: Values) => void} Change */
/** @typedef {{input: HTMLElement, extra?: HTMLElement, show(values: Values): void}} Input */

/** @param {Slider} control @param {Change} change @returns {Input} */
function slider({ key, range: [min, max, step], texts }, change) {
  const input = html("input", { type: "range", min, max, step: step ?? "any" });
  const extra = html("span", { class: "phodcos-value", "aria-hidden": "true" });
  input.oninput = () => change({ [key]: tidy(input.valueAsNumber) });
  return {
    input,
    extra,
    show(values) {
      const value = valueAt(values, key);
      const text = texts?.[value] ?? (step ? String(value) : fixed(value));
      input.value = value;
      input.setAttribute("aria-valuetext", text);
      setText(extra, text);
    },
  };
}

/** @param {Menu} control @param {Change} change @returns {Input} */
function menu({ options }, change) {
  const input = html("select", {}, ...options.map(([text]) => html("option", {}, text)));
  input.append(html("option", { hidden: "", disabled: "" }, "your own"));
  input.onchange = () => change(options[input.selectedIndex][1]);
  return {
    input,
    show(values) {
      const chosen = options.findIndex(([, settings]) =>
        Object.entries(settings).every(([key, value]) => `${valueAt(values, key)}` === `${value}`),
      );
      input.selectedIndex = chosen < 0 ? options.length : chosen;
    },
  };
}

/** @param {Field} control @param {Change} change @returns {Input} */
function checkbox({ key }, change) {
  const input = html("input", { type: "checkbox" });
  input.onchange = () => change({ [key]: input.checked });
  return { input, show: (values) => Object.assign(input, { checked: values[key] }) };
}

/** @param {Field} control @param {Change} change @returns {Input} */
function textField({ key }, change) {
  const literal = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const input = html("input", { type: "text", ...literal });
  let pending = 0;
  const commit = () => {
    clearTimeout(pending);
    pending = 0;
    change({ [key]: input.value });
  };
  input.onchange = commit;
  input.oninput = () => {
    clearTimeout(pending);
    pending = setTimeout(commit, TYPING_PAUSE);
  };
  return {
    input,
    show(values) {
      if (!pending && input.value !== `${values[key]}`) input.value = values[key];
    },
  };
}

/** @param {Control} control @param {Change} change @returns {[string, Input]} */
function inputFor(control, change) {
  if ("range" in control) return ["slider", slider(control, change)];
  if ("options" in control) return ["menu", menu(control, change)];
  return [control.type, (control.type === "text" ? textField : checkbox)(control, change)];
}

/** A labelled input, with room for a message beside it. @param {Control} control @param {Change} change */
export function controlView(control, change) {
  const [kind, { input, extra, show }] = inputFor(control, change);
  const id = `phodcos-${Math.random().toString(36).slice(2)}`;
  const message = html("div", { class: "phodcos-message", id: `${id}-message`, role: "alert" });
  Object.assign(input, { id, name: control.key });
  input.setAttribute("aria-describedby", message.id);
  const row = html("div", {}, html("label", { for: id }, control.label), input, extra ?? "");
  return {
    element: html("div", { class: `phodcos-${kind}`, "data-control": control.key }, row, message),
    /** @param {Values} values @param {import("../refusal.js").Refusal} [refusal] */
    show(values, refusal) {
      const blamed = refusal?.key === control.key;
      show(values);
      setText(message, blamed ? refusal.message : "");
      input.setAttribute("aria-invalid", `${blamed}`);
    },
  };
}
