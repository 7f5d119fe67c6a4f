// Numbers as a reader sees them.

/** Three significant digits. @param {number} value */
export function digits(value) {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 999);
  return plain ? value.toPrecision(3) : value.toExponential(2);
}

/** Three significant digits, in km, m or mm. @param {number} km */
export function length(km) {
  const rounded = Number(km.toPrecision(3));
  const [value, unit] =
    rounded >= 1 ? [km, "km"] : rounded >= 1e-3 ? [1e3 * km, "m"] : [1e6 * km, "mm"];
  const text =
    value < 999.5
      ? value.toPrecision(3)
      : value < 1e5
        ? `${Number(value.toPrecision(3))}`
        : digits(value);
  return `${value ? text : 0} ${unit}`;
}

/** No more digits than it needs, and six at most. @param {number} value */
export const short = (value) => String(Number(value.toPrecision(6)));

/** Two decimals, with no sign on zero. @param {number} value */
export const fixed = (value) => value.toFixed(2).replace("-0.00", "0.00");

/** @param {Vec} vector */
export const tuple = (vector) => `(${vector.map(fixed).join(", ")})`;
