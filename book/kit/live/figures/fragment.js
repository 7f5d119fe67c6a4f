// A figure's values as the fragment of a link: #key=text&key=text

/** A plus sign stays one, unlike in a form's data. @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // the stray % is then refused beside its field
  }
}

/** @param {string} hash */
export const fieldsOf = (hash) =>
  new Map(
    hash
      .slice(1)
      .split("&")
      .map((part) => [part.split("=")[0], decoded(part.replace(/^[^=]*=?/, ""))]),
  );

/** @param {Values} values @param {string[]} keys */
export function fragmentOf(values, keys) {
  // Half of a surrogate pair cannot be encoded.
  const encoded = (/** @type {string} */ key) =>
    encodeURIComponent(`${values[key]}`.replace(/\p{Cs}/gu, "?")).replace(/%2[CF]/g, decoded);
  return `#${keys.map((key) => `${key}=${encoded(key)}`).join("&")}`;
}
