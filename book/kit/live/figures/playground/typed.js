// From the playground's fields to a measured path, or to a `Refusal` that names the field.

import { formulaCurve, sizeOf } from "../../formula/jets.js";
import { parse } from "../../formula/parse.js";
import { python } from "../../formula/python.js";
import { resolvedGrid } from "../../formula/regularity.js";
import { measure } from "../../math/error.js";
import { fit, METHODS } from "../../math/path.js";
import { steps } from "../../math/vectors.js";
import { Refusal } from "../../refusal.js";

const MOST_SEGMENTS = 500; // more are thinner than a pixel
const SHORTEST = 1e-9; // of the ends' size: in less, rounding would crowd out the knots
const SPANS = [1e-20, 1e20]; // the Hermite data hold the fourth power of the span

/** @param {Values} values */
function domainOf(values) {
  const ends = ["from", "to"].map((key) => parse(`${values[key]}`, key));
  const [from, to] = ends.map(({ constant }, k) => {
    if (constant !== undefined) return constant;
    throw new Refusal("This must be a number, without t.", k ? "to" : "from");
  });
  if (to <= from) throw new Refusal("The domain must end above its start.", "to");
  if (to - from < Math.max(SPANS[0], SHORTEST * Math.max(-from, to)) || to - from > SPANS[1]) {
    throw new Refusal(`This domain is too ${to - from > SPANS[1] ? "long" : "short"}.`, "to");
  }
  return { ends, domain: [from, to] };
}

/** @param {Values} values */
export function typedPath(values) {
  const coordinates = ["x", "y", "z"].map((key) => parse(`${values[key]}`, key));
  const { ends, domain } = domainOf(values);
  const count = Number(values.segments);
  if (!Number.isInteger(count) || count < 1 || count > MOST_SEGMENTS) {
    throw new Refusal(`Give a whole number from 1 to ${MOST_SEGMENTS}.`, "segments");
  }
  const method = METHODS.get(values.method);
  if (!method) {
    const known = [...METHODS.keys()].join(", ");
    throw new Refusal(`Choose a method. A link may name ${known}.`, "method");
  }

  const curve = formulaCurve(coordinates, domain);
  const grid = resolvedGrid(
    curve,
    coordinates.reduce((sum, formula) => sum + sizeOf(formula), 0),
  );
  const path = fit(curve, steps(domain, count), values.method);
  if (path.fault) throw new Refusal(`${path.fault} Use more segments.`, "segments");
  const { error, samples } = measure(path, curve, grid);
  if (!Number.isFinite(error)) {
    throw new Refusal("The numbers overflow. Scale the curve, or shorten the domain.", "x");
  }
  const code = [
    "import numpy as np",
    "import phodcos_core as ph",
    `def f(t): return [${coordinates.map(python).join(", ")}]`,
    `curve = ph.Curve.from_function(f, (${ends.map(python).join(", ")}))`,
    `path = ph.parameterize(curve, segments=${count}, ${method.python})`,
    "print(path.error)",
  ].join("\n");
  return { curve, path, error, samples, code };
}
