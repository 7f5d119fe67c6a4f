// The paper's test curve, and its names for the end data and the free parameters.

import { formulaCurve } from "../formula/jets.js";
import { parse } from "../formula/parse.js";
import { steps } from "../math/vectors.js";
import { portrait } from "./frames.js";
import { GREY, line } from "./marks.js";

export const LAMBDA_FORMULAS = ["1.5*sin(7.2*t)", "cos(9*t)", "exp(cos(1.8*t))"];
export const LAMBDA = formulaCurve(
  LAMBDA_FORMULAS.map((text) => parse(text)),
  [0, 1],
);
export const LAMBDA_WIDTH = 0.26; // metres, of a ribbon on it
export const LAMBDA_VIEW = {
  ...portrait(steps([0, 1], 60).map(LAMBDA.position), LAMBDA_WIDTH / 2),
  unit: "m",
  azimuth: -110,
  elevation: 45,
};
export const LAMBDA_LINE = line(steps([0, 1], 200).map(LAMBDA.position), GREY, {
  dash: "dash",
  name: "curve λ",
  width: 1.5,
});

export const ROUNDING = 1e-10; // metres: far above the rounding of data from λ, and far below a pixel

export const DATA = ["position", "velocity", "acceleration", "jerk", "snap"];
export const PARAMETERS = ["θ0", "τ1", "τ2", "τ3", "θ4", "τ5", "τ6", "τ7", "θ8"];
