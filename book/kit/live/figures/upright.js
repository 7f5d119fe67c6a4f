// Which way is up: one path, and the rolls that `oriented` gave it in Python.

import { framedTrack, Strip } from "../math/framed.js";
import { DEGREE, largest } from "../math/vectors.js";
import { Refusal } from "../refusal.js";
import { portrait, ridden, ride } from "./frames.js";
import { axis, choiceOfNames, cursor, GREY, line, PURPLE } from "./marks.js";

/** @param {Values} data `tracks` by name, and the ribbon's `width` @returns {Figure} */
export function upright({ tracks, width }) {
  const rolls = new Map(
    Object.entries(tracks).map(([name, track]) => {
      const strip = new Strip(framedTrack(track));
      const tilts = strip.samples.map(({ pose }, k) => [
        strip.lengths[k],
        Math.acos(Math.min(1, pose[3][2])) / DEGREE,
      ]);
      const [most, twist] = [largest(tilts.map(([, tilt]) => tilt)), strip.twist / DEGREE];
      return [name, { strip, tilts, most, twist, view: portrait(strip.points, width) }];
    }),
  );
  const names = [...rolls.keys()];
  return {
    controls: [choiceOfNames("roll", names), ride({ seconds: 14, autoplay: true })],
    draw({ roll, at }) {
      const chosen = rolls.get(roll);
      if (!chosen) throw new Refusal(`Choose a roll: ${names.join(", ")}.`, "roll");
      const { strip, tilts, most, twist, view } = chosen;
      const y = axis("tilt of e3 from vertical (°)", 0, 180);
      y.ticks = [0, 45, 90, 135, 180].map((angle) => [angle, `${angle}`]);
      return {
        note: `e3 tilts by up to ${most.toFixed(0)}°. The frame twists by ${twist.toFixed(0)}° in all.`,
        panels: [
          { ...view, unit: "m", marks: ridden(strip, width, at) },
          {
            x: axis("distance (m)", 0, strip.length),
            y,
            marks: [
              ...[...rolls.values()].map((other) =>
                line(other.tilts, GREY, { width: 1, name: "other rolls" }),
              ),
              cursor(at * strip.length, y),
              line(tilts, PURPLE, { width: 2.5, name: roll }),
            ],
          },
        ],
        layout: ["aaabb aaabb aaabb aaabb aaabb", "a a a a a a b b b"],
      };
    },
  };
}
