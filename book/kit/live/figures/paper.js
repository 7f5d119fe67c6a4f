// The paper's names for the end data and the free parameters.

export const DATA = ["position", "velocity", "acceleration", "jerk", "snap"];
export const PARAMETERS = ["θ0", "τ1", "τ2", "τ3", "θ4", "τ5", "τ6", "τ7", "θ8"];
export const ZEROS = PARAMETERS.map(() => 0);

/** A τ is a length, so it grows with the curve. A θ is an angle. @param {number} k */
export const isLength = (k) => PARAMETERS[k].startsWith("τ");
