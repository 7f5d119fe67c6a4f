// Continuity: two segments, and the jump of the frame where they meet.

import { fit } from "../math/path.js";
import { outlineOf, poseOn } from "../math/piece.js";
import { angleBetween } from "../math/rivals.js";
import { DEGREE, steps } from "../math/vectors.js";
import { axis, frames, GREY, INK, line, PURPLE } from "./marks.js";
import { LAMBDA, LAMBDA_LINE, LAMBDA_SPACE } from "./paper.js";

/** @type {Figure} */
export const knot = {
  controls: [
    { key: "knot", label: "knot at ξ", range: [0.25, 0.75] },
    { key: "correction", label: "roll correction", range: [0, 1] },
  ],
  draw({ knot: xi, correction }) {
    const { knots, pieces, fault } = fit(LAMBDA, [0, xi, 1], "paper", correction);
    const meeting = [poseOn(pieces[0], 1), poseOn(pieces[1], 0)];
    const jump = angleBetween(meeting[0].slice(1), meeting[1].slice(1)) / DEGREE;
    const heights = pieces.flatMap((piece, k) => [
      ...steps([0, 1], 100).map((u) => [
        knots[k] + u * (knots[k + 1] - knots[k]),
        poseOn(piece, u)[2][2],
      ]),
      null,
    ]);
    return {
      note: fault ?? `The frame jumps by ${jump.toFixed(1)}° at the knot.`,
      panels: [
        {
          ...LAMBDA_SPACE,
          marks: [
            LAMBDA_LINE,
            line(
              pieces.flatMap((piece) => outlineOf(piece)),
              INK,
              { name: "path" },
            ),
            ...frames(
              pieces.flatMap((piece) => steps([0, 1], 24).map((u) => poseOn(piece, u))),
              0.15,
              1,
            ),
            ...frames(meeting, 0.8, 3),
          ],
          handles: [{ key: "knot", label: "The knot", along: LAMBDA.position }],
        },
        {
          x: axis("ξ", 0, 1),
          y: axis("z part of e2", -1.1, 1.1),
          marks: [
            line(
              [-1.1, 1.1].map((y) => [xi, y]),
              GREY,
              { width: 1 },
            ),
            line(heights, PURPLE),
          ],
          handles: [{ key: "knot", label: "The knot, on the chart", along: (x) => [x, -1.1] }],
        },
      ],
    };
  },
};
