// Sliders, menus and fields, as the browser's own inputs.

import { fixed } from "../text.js";
import { html, setText } from "./dom.js";
import { tidy, valueAt } from "./values.js";

const TYPING_PAUSE = 250; // ms, so that half a formula is not fitted, or refused

/** @typedef {(changes: Values) => void} Change */
/** @typedef {{input: HTMLElement, extra?: HTMLElement, show(values: Values): void}} Input */

/** @param {Slider} control @param {Change} change @returns {Input} */
function slider({ key, range, stops, texts, text }, change) {
  const input = html("input", { type: "range" });
  const extra = html("span", { class: "phodcos-value", "aria-hidden": "true" });
  input.oninput = () => {
    const place = tidy(input.valueAsNumber);
    change({ [key]: stops ? stops[place - 1] : place });
  };
  // A finger moves the slider as it lands. If it goes on to scroll the page, that is undone.
  let latest = 0;
  input.onpointerdown = () => {
    const before = latest;
    input.onpointercancel = () => change({ [key]: before });
  };
  return {
    input,
    extra,
    show(values) {
      const value = valueAt(values, key);
      const [min, max, step] = typeof range === "function" ? range(values) : range;
      const shown = text?.(value, values) ?? texts?.[value] ?? (step ? `${value}` : fixed(value));
      const place = stops ? stops.filter((stop) => stop <= value).length : value;
      Object.assign(input, { min, max, step: step ?? "any" }, { value: place });
      input.setAttribute("aria-valuetext", shown);
      setText(extra, shown);
      latest = value;
    },
  };
}

/** @param {Menu} control @param {Change} change @returns {Input} */
function menu({ options }, change) {
  const input = html("select", {}, ...options.map(([text]) => html("option", {}, text)));
  input.append(html("option", { hidden: "", disabled: "" }, "your own"));
  let shown = -1;
  input.onchange = () => {
    shown = -1;
    change(options[input.selectedIndex][1]);
  };
  return {
    input,
    show(values) {
      const found = options.findIndex(([, settings]) =>
        Object.entries(settings).every(([key, value]) => `${valueAt(values, key)}` === `${value}`),
      );
      const chosen = found < 0 ? options.length : found;
      // While a figure plays, setting it anew would disturb an open menu.
      if (chosen !== shown) input.selectedIndex = chosen;
      shown = chosen;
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

/**
 * A labelled input, with room for a message beside it.
 * @param {Control} control @param {Change} change @param {HTMLElement} [button] stands before it
 */
export function controlView(control, change, button) {
  const [kind, { input, extra, show }] = inputFor(control, change);
  const id = `phodcos-${Math.random().toString(36).slice(2)}`;
  const message = html("div", { class: "phodcos-message", id: `${id}-message`, role: "alert" });
  Object.assign(input, { id, name: control.key });
  input.setAttribute("aria-describedby", message.id);
  const label = html("label", { for: id }, control.label);
  const row = html("div", {}, button ?? "", label, input, extra ?? "");
  const attributes = { class: `phodcos-${kind}`, "data-control": control.key };
  const element = html("div", attributes, row, message);
  return {
    element,
    /** @param {Values} values @param {import("../refusal.js").Refusal} [refusal] */
    show(values, refusal) {
      const blamed = refusal?.key === control.key;
      element.hidden = control.when?.(values) === false;
      show(values);
      setText(message, blamed ? refusal.message : "");
      input.setAttribute("aria-invalid", `${blamed}`);
    },
  };
}
