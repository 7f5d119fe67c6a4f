// A lap against the clock: a stored replay on its road, and a view that follows the car.

import { framedTrack, Strip } from "../math/framed.js";
import {
  add,
  cross,
  DEGREE,
  largest,
  lookUp,
  readOff,
  scale,
  subtract,
  unit,
} from "../math/vectors.js";
import { craft, portrait, ribbon, ride } from "./frames.js";
import { axis, cursor, dots, INK, line, PURPLE } from "./marks.js";

const REACH = 24; // metres about the car
const CAR = 3; // metres
const BEHIND = 175; // degrees from the road's direction to the camera
const KMH = 3.6; // in one metre a second

/**
 * @param {Values} data The road as a `track`, with `halfWidths` at its samples. Then rows of the
 * replay, in metres and seconds: `t`, `xi`, the `line` that the car takes, and its `speeds`.
 * @returns {Figure}
 */
export function lap({ track, halfWidths, t, xi, line: racing, speeds }) {
  const strip = new Strip(framedTrack(track));
  const [time, period, widest] = [t.at(-1), track.xi.at(-1), largest(halfWidths)];
  const halfAt = (/** @type {number} */ at) => readOff(track.xi, halfWidths, at);
  const across = strip.segments.flatMap((samples) => [
    ...samples.map((sample) => scale(sample.pose[2], halfAt(sample.xi) / widest)),
    null,
  ]);
  const [road] = ribbon(strip, 2 * widest, { across }); // without the knots' dots
  const whole = { ...portrait(strip.points, widest), azimuth: -70, elevation: 40 };
  const pace = /** @type {Vec} */ (speeds).map((speed, k) => [t[k], KMH * speed]);
  const y = axis("km/h", 0, 1.1 * KMH * largest(speeds));
  const poseAt = (/** @type {number} */ at) => strip.pose((at + period) % period);

  return {
    controls: [
      ride({
        label: "time",
        seconds: time,
        autoplay: true,
        text: (at) => `${(at * time).toFixed(1)} s`,
      }),
    ],
    draw({ at }) {
      const now = at * time;
      const [here, place] = [lookUp(t, racing, now), readOff(t, xi, now)];
      const [before, after] = [-0.1, 0.1].map((step) =>
        lookUp(t, racing, (now + step + time) % time),
      );
      const [nose, normal] = [unit(subtract(after, before)), poseAt(place)[3]];
      // The road ahead, taken over a long stretch, so that the camera turns gently.
      const onward = subtract(poseAt(place + 2 * REACH)[0], poseAt(place - REACH)[0]);
      const middle = add(here, unit(onward), REACH / 2);
      return {
        note: `The lap takes ${time.toFixed(2)} s, at up to ${Math.round(KMH * largest(speeds))} km/h.`,
        panels: [
          {
            azimuth: Math.atan2(onward[1], onward[0]) / DEGREE + BEHIND,
            elevation: 28,
            subject: [-1, 1].map((side) => add(middle, [0, 0, side * REACH])),
            focus: here,
            title: `${Math.round(KMH * readOff(t, speeds, now))} km/h`,
            marks: [
              road,
              line(racing, PURPLE, { width: 2.5, name: "racing line" }),
              ...craft([here, nose, cross(normal, nose), normal], CAR, {
                bare: true,
                color: INK,
                name: "car",
              }),
            ],
          },
          {
            ...whole,
            unit: "m",
            title: "The whole circuit",
            marks: [
              road,
              line(racing, PURPLE, { width: 1.2, over: true }),
              dots([here], INK, { width: 10, over: true }),
            ],
          },
          { x: axis("time (s)", 0, time), y, marks: [line(pace, PURPLE), cursor(now, y)] },
        ],
        layout: [`${"ab ".repeat(5)}ac ac ac`, `${"aa ".repeat(5)}bc bc bc`],
        rows: 50,
      };
    },
  };
}
