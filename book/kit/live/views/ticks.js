// Round numbers for an axis.

import { short } from "../text.js";

const FINEST = 1e-11; // of the limits: twelve digits cannot tell finer steps apart

/** @type {(first: number, last: number) => Vec} */
const wholeNumbers = (first, last) => Array.from({ length: last - first + 1 }, (_, k) => first + k);

/** Up to about `count` values within the limits, and their text. @returns {[number, string][]} */
export function ticks(/** @type {Vec} */ [low, high], /** @type {number} */ count, log = false) {
  if (log) {
    const stride = Math.ceil(Math.log10(high / low) / count);
    const [from, to] = [low, high].map((limit) => Math.log10(limit) / stride);
    return wholeNumbers(Math.ceil(from), Math.floor(to)).map((k) => {
      const text = `1e${k * stride}`;
      return [Number(text), Math.abs(k * stride) < 3 && stride === 1 ? short(Number(text)) : text];
    });
  }
  const least = (high - low) / count;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const size = Math.max(-low, high);
  if (!(step > FINEST * size)) return [];
  const plain = size >= 1e-2 && size < 1e6;
  return wholeNumbers(Math.ceil(low / step), Math.floor(high / step)).map((k) => {
    const value = Number((k * step).toPrecision(12));
    return [value, plain || !value ? String(value) : value.toExponential()];
  });
}
