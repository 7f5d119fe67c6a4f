// Every figure, by the name that a chapter gives to `draggable`.

import { framing } from "./framing.js";
import { invariance } from "./invariance.js";
import { knot } from "./knot.js";
import { order } from "./order.js";
import { playground } from "./playground/playground.js";
import { preimage } from "./preimage.js";
import { roots, rotation } from "./quaternions.js";
import { ribbon } from "./ribbon.js";
import { segment } from "./segment.js";

/** @type {Record<string, Figure>} */
export const FIGURES = {
  framing,
  invariance,
  knot,
  order,
  playground,
  preimage,
  ribbon,
  roots,
  rotation,
  segment,
};
