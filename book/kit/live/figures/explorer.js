// Figures whose scenes need Python. Their values are the place of each control among its stops.

/** On a page, every scene was computed when the book was built. @returns {Figure} */
export const storedExplorer = (/** @type {Stored} */ { controls, outlines, marks, states }) => ({
  controls,
  draw(values) {
    const [note, panels] = states[controls.map(({ key }) => values[key]).join()];
    return {
      note,
      panels: panels.map(([k, numbers]) => ({
        ...outlines[k],
        marks: numbers.map((n) => marks[n]),
      })),
    };
  },
});

/** In a notebook, Python has the controls and sends each scene. @returns {Figure} */
export const runningExplorer = (/** @type {WidgetModel} */ model) => ({
  controls: [],
  draw: () => ({ note: model.get("note"), panels: model.get("panels") }),
});
