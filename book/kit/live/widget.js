// The entry for JupyterLab, where anywidget keeps the model in step with Python.

import { html } from "./draw/dom.js";
import { FigureView } from "./draw/figure.js";
import { runningExplorer } from "./figures/explorer.js";
import { figureNamed } from "./figures/index.js";
import { shareKeys } from "./notebook/keys.js";
import { onFigureLinks } from "./notebook/links.js";

/** @param {{model: WidgetModel & {get(name: "start"): Values}, el: HTMLElement}} widget */
export function render({ model, el }) {
  const name = model.get("name");
  const start = model.get("start");
  const figure =
    name === "explorer" ? runningExplorer(model) : figureNamed(name, model.get("data"));
  const view = new FigureView(figure, model, start);
  model.on("change:note", () => view.redrawSoon());
  model.on("change:panels", () => view.redrawSoon());
  view.element.append(html("div", { class: "phodcos-caption" }, model.get("caption")));
  el.append(view.element);

  const shown = new AbortController();
  shareKeys(el, shown.signal);
  const { link } = figure;
  if (link) {
    const follow = (/** @type {string} */ hash) => {
      view.change(link.read(hash, start));
      view.element.scrollIntoView({ block: "start" });
    };
    onFigureLinks(el, follow, shown.signal);
  }
  return () => shown.abort();
}
