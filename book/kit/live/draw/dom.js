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

/** Leaves equal children alone, since new ones must be laid out and painted again. */
export function setChildren(/** @type {Element} */ element, /** @type {Element[]} */ children) {
  const old = [...element.children];
  if (old.length !== children.length || old.some((child, k) => !child.isEqualNode(children[k]))) {
    element.replaceChildren(...children);
  }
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
const SLOP = 4; // pixels that a pointer may stray in a click
const SWIPE = 10; // pixels, by which a browser has told a scroll from a swipe to the side

/** @param {HTMLElement} element @param {(move: Vec, shift: boolean) => void} listener */
export function onArrows(element, listener) {
  element.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move || event.target !== element || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    listener(move, event.shiftKey);
  });
}

/** Where a pointer is, from the element's top left corner. @param {Element} element @param {Touch | MouseEvent} pointer */
export function placeIn(element, { clientX, clientY }) {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** @param {Vec} moved */
const isSideways = ([x, y]) => Math.abs(x) > Math.max(SWIPE, Math.abs(y));

/**
 * `begin` runs at each press, and says what to do with it. A second finger ends it.
 * @param {HTMLElement} element @param {(press: PointerEvent) => Drag} begin
 */
export function onDrag(element, begin) {
  /** @type {((clicked: boolean) => void) | undefined} */
  let finish;
  element.addEventListener("pointerdown", (press) => {
    finish?.(false);
    if (press.button || !press.isPrimary) return;
    press.stopPropagation();
    element.setPointerCapture(press.pointerId);
    const { move, click, end } = begin(press);
    // The first moves of a scroll come here too, before the browser takes the finger away.
    const mayScroll =
      press.pointerType !== "mouse" && getComputedStyle(element).touchAction !== "none";
    let dragged = !click;
    element.onpointermove = (now) => {
      if (now.pointerId !== press.pointerId) return;
      const moved = [now.pageX - press.pageX, now.pageY - press.pageY, 0];
      dragged ||= mayScroll ? isSideways(moved) : Math.hypot(...moved) > SLOP;
      if (dragged) move(moved);
    };
    finish = (released) => {
      [element.onpointermove, finish] = [null, undefined];
      end?.();
      if (released && !dragged) click?.();
    };
  });
  element.addEventListener("pointerup", () => finish?.(true));
  element.addEventListener("lostpointercapture", () => finish?.(false));
}
