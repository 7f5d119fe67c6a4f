// The playground's values as the fragment of a link: #x=cos(5*t)&y=...

import { fieldsOf, fragmentOf } from "../fragment.js";

const KEYS = ["x", "y", "z", "from", "to", "segments", "method"];

/** @type {Link} */
export const link = {
  read(hash, start) {
    const [given, values] = [fieldsOf(hash), { ...start }];
    // A link that names two coordinates means a planar curve.
    if (["x", "y", "z"].some((key) => given.has(key)))
      Object.assign(values, { x: "0", y: "0", z: "0" });
    for (const [key, text] of given) if (KEYS.includes(key)) values[key] = text;
    if (/^[1-9]\d{0,8}$/.test(values.segments)) values.segments = Number(values.segments);
    const at = Number.parseFloat(given.get("at") ?? "");
    return at >= 0 && at <= 1 ? { ...values, at } : values;
  },
  write: (values) => fragmentOf(values, [...KEYS, "at"]),
};
