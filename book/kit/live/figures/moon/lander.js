// The paper's lander: five stored ascents, and the reference point that they chase.

import { framedTrack, Strip } from "../../math/framed.js";
import { distance, largest, lookUp, ORIGIN, steps } from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";
import { length } from "../../text.js";
import { craft, moon, ribbon, ride, tipsOf } from "../frames.js";
import { axis, choiceOfNames, cursor, dots, GREY, line, SERIES } from "../marks.js";

const CAMERA = { azimuth: -75, elevation: 50, unit: "km" };
const WIDTH = 800; // km, of the ribbon
const AHEAD = 0.12; // of the flight: the view already holds where they will be
const CLOSE = 1500; // km about the reference point, in the inset
const DISTANCE = axis("distance (km)", 10, 2e4, true);

/**
 * @param {Values} data The orbit's `track`, with hours for its xi, and the `hours` of the steps. For
 * each kind of flight, `flights` has each site's positions. The Moon has a `radius`. All are in km.
 * @returns {Figure}
 */
export function lander({ track, hours, flights, radius }) {
  const strip = new Strip(framedTrack(track));
  const [last, kinds] = [hours[hours.length - 1], Object.keys(flights)];
  const reference = /** @type {Vec} */ (hours).map((hour) => strip.pose(hour)[0]);
  return {
    controls: [
      choiceOfNames("flight", kinds),
      ride({
        label: "time",
        seconds: 12,
        autoplay: true,
        text: (share) => `${(share * last).toFixed(1)} h`,
      }),
    ],
    draw({ flight, at }) {
      if (!kinds.includes(flight)) throw new Refusal(`Choose: ${kinds.join(", ")}.`, "flight");
      const [now, pose] = [at * last, strip.pose(at * last)];
      const landers = Object.entries(flights[flight]).map(([name, points], k) => ({
        name,
        color: SERIES[k],
        points: /** @type {Vec[]} */ (points),
        here: lookUp(hours, points, now),
        gaps: reference.map((wanted, n) => distance(points[n], wanted)),
      }));
      /** @param {number} width */
      const marks = (width) => [
        moon(ORIGIN, radius),
        ribbon(strip, width)[0], // without the knots' dots, which would pass for landers
        ...craft(pose, 0.9 * width, { color: GREY, name: "reference point" }),
        ...landers.flatMap(({ name, color, points, here }) => [
          line(points, GREY, { width: 0.6 }),
          line([...points.filter((_, n) => hours[n] < now), here], color, { name, width: 2.2 }),
          dots([here], color, { width: 9, over: distance(here, pose[0]) < CLOSE }),
        ]),
      ];
      const soon = steps([0, Math.min(1, at + AHEAD) * last], 16);
      const subject = [reference, ...landers.map(({ points }) => points)].flatMap((points) =>
        soon.map((hour) => lookUp(hours, points, hour)),
      );
      const misses = landers.map(({ gaps }) => gaps[gaps.length - 1]);
      const [least, most] = [Math.min(...misses), largest(misses)];
      const nearest = Math.min(...landers.map(({ here }) => distance(here, pose[0])));
      return {
        note:
          most < 1
            ? "All five end on the reference point, to within 1 km."
            : `They end between ${length(least)} and ${length(most)} from the reference point.`,
        panels: [
          {
            ...CAMERA,
            subject: [...subject, ...tipsOf(ORIGIN, 1.3 * radius)],
            focus: pose[0],
            marks: marks(WIDTH),
          },
          {
            ...CAMERA,
            subject: tipsOf(pose[0], CLOSE),
            title: `Nearest lander: ${Math.round(nearest).toLocaleString("en")} km away`,
            inset: true,
            marks: marks(WIDTH / 2),
          },
          {
            x: axis("time since perilune (h)", 0, last),
            y: DISTANCE,
            marks: [
              cursor(now, DISTANCE),
              ...landers.map(({ color, gaps }) =>
                line(
                  gaps.map((gap, n) => [hours[n], Math.max(gap, DISTANCE.limits[0])]),
                  color,
                  { width: 1.5 },
                ),
              ),
            ],
          },
        ],
        layout: ["aab aab aab aac aac", "a a a a a b b b c c"],
      };
    },
  };
}
