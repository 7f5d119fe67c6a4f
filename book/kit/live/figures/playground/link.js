// The playground's values as the fragment of a link: #x=cos(5*t)&y=...

const KEYS = ["x", "y", "z", "from", "to", "segments", "method"];

/** A plus sign stays one, unlike in a form's data. @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // the stray % is then refused beside its field
  }
}

/** @type {Required<Figure>["link"]} */
export const link = {
  read(hash, start) {
    const parts = hash.slice(1).split("&");
    const given = new Map(parts.map((part) => [part.split("=")[0], part.replace(/^[^=]*=?/, "")]));
    const values = { ...start };
    // A link that names two coordinates means a planar curve.
    if (["x", "y", "z"].some((key) => given.has(key)))
      Object.assign(values, { x: "0", y: "0", z: "0" });
    for (const [key, text] of given) if (KEYS.includes(key)) values[key] = decoded(text);
    const at = Number.parseFloat(given.get("at") ?? "");
    return at >= 0 && at <= 1 ? { ...values, at } : values;
  },

  write(values) {
    // Half of a surrogate pair cannot be encoded.
    const encoded = (/** @type {string} */ key) =>
      encodeURIComponent(`${values[key]}`.replace(/\p{Cs}/gu, "?")).replaceAll("%2F", "/");
    return `#${[...KEYS, "at"].map((key) => `${key}=${encoded(key)}`).join("&")}`;
  },
};
