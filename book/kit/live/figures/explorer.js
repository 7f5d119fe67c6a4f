// Figures whose scenes need Python. Their values are the place of each control among its stops.

import { framedTrack, Strip } from "../math/framed.js";
import { ridden, ride } from "./frames.js";

const RIDE = ride({ key: "$ride" }); // no argument in Python has such a name
const DEFAULTS = { [RIDE.key]: 0.3 };

/** @type {WeakMap<Track, Strip>} */
const strips = new WeakMap();

/** A scene sends a ribbon as a track. @param {Mark} mark @param {Values} values */
function unpacked(mark, values) {
  if (!mark.track) return [mark];
  const strip = strips.get(mark.track) ?? new Strip(framedTrack(mark.track));
  strips.set(mark.track, strip);
  return ridden(strip, mark.width ?? 1, values[RIDE.key]);
}

/** @param {Mark[]} marks */
const rideOn = (marks) => (marks.some((mark) => mark.track) ? [RIDE] : []);

/** On a page, every scene was computed when the book was built. @returns {Figure} */
export const storedExplorer = (/** @type {Stored} */ { controls, outlines, marks, states }) => ({
  defaults: DEFAULTS,
  controls: [...controls, ...rideOn(marks)],
  draw(values) {
    const [note, panels] = states[controls.map(({ key }) => values[key]).join()];
    return {
      note,
      panels: panels.map(([k, numbers]) => ({
        ...outlines[k],
        marks: numbers.flatMap((n) => unpacked(marks[n], values)),
      })),
    };
  },
});

/** In a notebook, Python has the controls and sends each scene. @returns {Figure} */
export const runningExplorer = (/** @type {WidgetModel} */ model) => ({
  defaults: DEFAULTS,
  controls: rideOn(model.get("panels")[0].marks),
  draw: (values) => ({
    note: model.get("note"),
    panels: model.get("panels").map((panel) => ({
      ...panel,
      marks: panel.marks.flatMap((mark) => unpacked(mark, values)),
    })),
  }),
});
