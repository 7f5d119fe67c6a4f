// The entry for the built book. As a figure nears the window, it takes its still picture's place.

import { FigureView } from "./draw/figure.js";
import { storedExplorer } from "./figures/explorer.js";
import { figureNamed } from "./figures/index.js";

const AHEAD = "200px"; // of the window, so that the reader does not see the exchange
const ADDRESS_PAUSE = 150; // ms: browsers limit how often the address may change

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

/** Keeps the values in the page's address. @param {Model} model @param {Required<Figure>["link"]} link */
function follow(model, link) {
  const start = model.get("values");
  const read = (/** @type {string} */ address) => {
    const { hash } = new URL(address);
    // Any other fragment names a heading.
    if (hash.includes("=")) model.set("values", link.read(hash, start));
  };
  read(location.href);
  // By the time of the event, a pending write may have put the old values back in `location`.
  addEventListener("hashchange", (event) => read(event.newURL));
  let pending = 0;
  const write = () => {
    const hash = link.write(model.get("values"));
    // Until the reader changes something, the address stays plain, or keeps its heading.
    if (location.hash.includes("=") || hash !== link.write(start))
      history.replaceState(null, "", hash);
  };
  model.on("change:values", () => {
    clearTimeout(pending);
    pending = setTimeout(write, ADDRESS_PAUSE);
  });
}

/** @param {Element} holder */
function awaken(holder) {
  /** @type {{name: string, values: Values, data?: Values, stored?: Stored}} */
  const { name, values, data, stored } = JSON.parse(
    holder.querySelector("script")?.textContent ?? "",
  );
  const figure = stored ? storedExplorer(stored) : figureNamed(name, data ?? {});
  const model = localModel(values);
  if (figure.link) follow(model, figure.link);
  const view = new FigureView(figure, model, values);
  holder.prepend(view.element);
  view.redraw();
}

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      watcher.unobserve(target);
      target.setAttribute("tabindex", "-1");
      awaken(target);
    }
  },
  { rootMargin: AHEAD },
);
for (const holder of document.querySelectorAll("[data-figure]")) {
  holder.setAttribute("tabindex", "0"); // or the Tab key would pass a figure that still sleeps
  watcher.observe(holder);
}
