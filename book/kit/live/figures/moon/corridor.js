// Path coordinates: a point in a bent corridor, and the same point in the corridor made straight.

import { tidy } from "../../draw/values.js";
import { framedPath, Strip } from "../../math/framed.js";
import { fit } from "../../math/path.js";
import {
  add,
  clamp,
  distance,
  dot,
  IDENTITY,
  ORIGIN,
  steps,
  subtract,
} from "../../math/vectors.js";
import { craft, moon, ribbon } from "../frames.js";
import { arrow, color, dots, INK, RING, tube } from "../marks.js";

const KEYS = ["xi", "eta2", "eta3"];
const REACH = 1.6; // half-widths of the corridor that the point may stray, well short of a centre of curvature
const SEARCHES = 4; // each narrows the nearest point down 50 times

/** Equation (1) of the chapter. @param {Framed} framed @param {Vec} local */
function toWorld({ pose }, [xi, eta2, eta3]) {
  const [position, , e2, e3] = pose(xi);
  return add(add(position, e2, eta2), e3, eta3);
}

/** Its inverse, by the nearest point. @param {Framed} framed @param {Vec} range @param {Vec} point */
function toLocal({ pose }, range, point) {
  let [around, xi] = [range, range[0]];
  for (let search = 0; search < SEARCHES; search++) {
    const places = steps(around, 100);
    const gaps = places.map((place) => distance(pose(place)[0], point));
    const k = gaps.indexOf(Math.min(...gaps));
    [around, xi] = [[places[k - 1] ?? places[k], places[k + 1] ?? places[k]], places[k]];
  }
  const [position, , ...sideways] = pose(xi);
  return [xi, ...sideways.map((axis) => dot(axis, subtract(point, position)))];
}

/**
 * @param {Values} data The path's `knots`, with the `jets` there that give it again. The `range` of
 * xi to show, the corridor's two `halves`, and the Moon's `radius`. All are in km and hours.
 * @returns {Figure}
 */
export function corridor({ knots, jets, range, halves, radius }) {
  const given = {
    domain: range,
    position: () => ORIGIN,
    jet: (/** @type {number} */ xi) => jets[knots.indexOf(xi)],
  };
  const shown = [
    range[0],
    ...knots.filter((/** @type {number} */ xi) => xi > range[0] && xi < range[1]),
    range[1],
  ];
  const bent = { ...framedPath(fit(given, knots, "twist_free")), knots: shown };
  const perHour = (0.7 * new Strip(bent).length) / (range[1] - range[0]);
  /** @type {Framed} */
  const straight = { knots: shown, pose: (xi) => [[perHour * xi, 0, 0], ...IDENTITY] };
  const limits = [range, ...[0, 1].map(() => [-REACH * halves[0], REACH * halves[0]])];

  const views = [bent, straight].map((framed) => {
    const rings = steps(range, 24).map((xi) =>
      steps([0, 2 * Math.PI], 14).map((a) =>
        toWorld(framed, [xi, halves[0] * Math.cos(a), halves[1] * Math.sin(a)]),
      ),
    );
    const labels = /** @type {Vec} */ (range).map((xi) =>
      dots([toWorld(framed, [xi, 0, -1.7 * halves[1]])], INK, {
        width: 0,
        text: `ξ = ${xi} h`.replace("-", "−"),
      }),
    );
    const fixed = [
      ...tube(rings, "corridor", 4),
      ...ribbon(new Strip(framed), 0.6 * halves[0]),
      ...labels,
    ];
    const room = rings.filter((_, k) => k % 4 === 0).flat();
    return { framed, fixed, room };
  });

  /** @type {(k: number, label: string) => Slider} */
  const offset = (k, label) => ({
    key: KEYS[k],
    label,
    range: limits[k],
    text: (km) => `${Math.round(km)} km`,
  });
  return {
    controls: [
      { key: "xi", label: "ξ", range, seconds: 10, text: (xi) => `${xi.toFixed(2)} h` },
      offset(1, "η2"),
      offset(2, "η3"),
    ],
    draw(values) {
      const local = KEYS.map((key) => values[key]);
      const [xi, eta2, eta3] = local;
      const inside = Math.hypot(eta2 / halves[0], eta3 / halves[1]) <= 1;
      const [left, right] = views.map(({ framed, fixed, room }) => {
        const [foot, corner, at] = [[xi, 0, 0], [xi, eta2, 0], local].map((p) =>
          toWorld(framed, p),
        );
        /** @param {Vec} point */
        const set = (point) =>
          Object.fromEntries(
            toLocal(framed, range, point).map((x, k) => [
              KEYS[k],
              tidy(clamp(x, limits[k][0], limits[k][1])),
            ]),
          );
        return {
          subject: room,
          marks: [
            ...fixed,
            ...craft(framed.pose(xi), 0, { bare: true }),
            arrow([foot, corner], color("e2"), { width: 3, over: true, name: "η2 along e2" }),
            arrow([corner, at], color("e3"), {
              width: 3,
              over: true,
              gap: RING,
              name: "η3 along e3",
            }),
          ],
          handles: [{ key: "point", label: "The point", at, set }],
        };
      });
      const [x, y, z] = toWorld(bent, local).map(Math.round);
      return {
        note:
          `(ξ, η2, η3) = (${xi.toFixed(3)} h, ${Math.round(eta2)} km, ${Math.round(eta3)} km) is ` +
          `${inside ? "inside" : "outside"} the corridor. In space it is (${x}, ${y}, ${z}) km.`,
        panels: [
          {
            ...left,
            title: "In space: x, y, z",
            azimuth: -42,
            elevation: 20,
            unit: "km",
            marks: [moon(ORIGIN, radius, "Moon"), ...left.marks],
          },
          { ...right, title: "Straightened: ξ, η2, η3", azimuth: -140, elevation: 24 },
        ],
        layout: ["ab ab ab ab", "a a a a b b b b"],
        rows: 96,
      };
    },
  };
}
