// The entry for the built book. As a figure nears the window, it takes its still picture's place.

import { Address } from "./address.js";
import { FigureView } from "./draw/figure.js";
import { storedExplorer } from "./figures/explorer.js";
import { figureNamed } from "./figures/index.js";

const AHEAD = "200px"; // of the window, so that the reader does not see the exchange

/** A stand-in for the widget's model, with no Python behind it. @returns {Model} */
function localModel(/** @type {Values} */ values) {
  const events = new EventTarget();
  return {
    get: () => values,
    set(_, next) {
      values = next;
      events.dispatchEvent(new Event("change:values"));
    },
    save_changes() {},
    on: (event, listener) => events.addEventListener(event, listener),
  };
}

/** Scrolls to its top, unless all of it shows. @param {Element} element */
function bringIntoView(element) {
  const { top, bottom } = element.getBoundingClientRect();
  const bar = Number.parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
  if (top < bar || bottom > innerHeight) element.scrollIntoView({ behavior: "instant" });
}

/** The figure follows the address at once, and sleeps until it is wanted. @param {Element} holder */
function prepare(holder) {
  /** @type {{name: string, values: Values, data?: Values, stored?: Stored}} */
  const { name, values, data, stored } = JSON.parse(
    holder.querySelector("script")?.textContent ?? "",
  );
  const figure = stored ? storedExplorer(stored) : figureNamed(name, data ?? {});
  const model = localModel(values);
  /** @type {FigureView | undefined} */
  let view;

  function awaken() {
    if (view) return;
    watcher.disconnect();
    holder.setAttribute("tabindex", "-1");
    view = new FigureView(figure, model, values);
    holder.prepend(view.element);
    view.redraw();
  }

  function reveal() {
    awaken();
    bringIntoView(holder);
  }

  const watcher = new IntersectionObserver(
    (entries) => entries.some((entry) => entry.isIntersecting) && awaken(),
    { rootMargin: AHEAD },
  );
  watcher.observe(holder);
  holder.setAttribute("tabindex", "0"); // or the Tab key would pass a figure that still sleeps
  if (figure.link) new Address(model, figure.link, reveal).follow();
}

for (const holder of document.querySelectorAll("[data-figure]")) prepare(holder);
