// Elements. Text always goes in as text, never as markup.

/** @typedef {Record<string, string | number>} Attributes */

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {(Node | string)[]} children */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Leaves equal text alone, so that a screen reader does not repeat it. */
export function setText(/** @type {Element} */ element, /** @type {string} */ text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @type {Record<string, Vec>} right, down and away, for each key */
const MOVES = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowUp: [0, -1, 0],
  ArrowDown: [0, 1, 0],
  PageUp: [0, 0, 1],
  PageDown: [0, 0, -1],
};
const FINE = 0.2; // of a step, with Shift

/** @param {HTMLElement} element @param {(move: Vec) => void} listener */
export function onArrows(element, listener) {
  element.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move || event.target !== element || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    listener(move.map((step) => (event.shiftKey ? FINE * step : step)));
  });
}

/**
 * `begin` runs at each press. It returns the listener for how far the pointer has moved since.
 * @param {HTMLElement} element @param {() => (moved: Vec) => void} begin
 */
export function onDrag(element, begin) {
  element.addEventListener("pointerdown", (press) => {
    if (press.button || !press.isPrimary) return;
    press.stopPropagation();
    element.setPointerCapture(press.pointerId);
    const listener = begin();
    element.onpointermove = (now) => {
      if (now.pointerId !== press.pointerId) return;
      listener([now.pageX - press.pageX, now.pageY - press.pageY, 0]);
    };
  });
  for (const end of ["pointerup", "pointercancel"]) {
    element.addEventListener(end, () => {
      element.onpointermove = null;
    });
  }
}
