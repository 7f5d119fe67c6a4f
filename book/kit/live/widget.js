// The entry for JupyterLab, where anywidget keeps the model in step with Python.

import { html } from "./draw/dom.js";
import { FigureView } from "./draw/figure.js";
import { runningExplorer } from "./figures/explorer.js";
import { figureNamed } from "./figures/index.js";

/** @param {{model: WidgetModel, el: HTMLElement}} widget */
export function render({ model, el }) {
  const name = model.get("name");
  const figure =
    name === "explorer" ? runningExplorer(model) : figureNamed(name, model.get("data"));
  const view = new FigureView(figure, model, model.get("values"));
  model.on("change:note", () => view.redrawSoon());
  model.on("change:panels", () => view.redrawSoon());
  view.element.append(html("div", { class: "phodcos-caption" }, model.get("caption")));
  view.element.dataset.lmSuppressShortcuts = "true"; // JupyterLab takes arrows
  el.append(view.element);
}
