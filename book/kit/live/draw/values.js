// A figure's values are JSON that is replaced, never changed, so that the model sees each change.

/** @param {Values} values @param {string} key such as "start.0" @returns {Values[string]} */
export const valueAt = (values, key) => key.split(".").reduce((part, name) => part[name], values);

/** A copy of the values, with new ones at some keys. @param {Values} values @param {Values} changes */
export function changed(values, changes) {
  const copy = structuredClone(values);
  for (const [key, value] of Object.entries(changes)) {
    const cut = key.lastIndexOf(".");
    (cut < 0 ? copy : valueAt(copy, key.slice(0, cut)))[key.slice(cut + 1)] = value;
  }
  return copy;
}

/** Enough digits for any pointer, and few enough to read in Python. @param {number} value */
export const tidy = (value) => Number(value.toFixed(4));
