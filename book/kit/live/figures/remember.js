/**
 * The function, which works again only when its arguments change. So a figure that plays does not
 * refit. It keeps the last `room` results.
 * @template {unknown[]} Arguments @template Result
 * @param {(...given: Arguments) => Result} work @returns {(...given: Arguments) => Result}
 */
export function remembered(work, room = 2) {
  /** @type {Map<string, Result>} */
  const known = new Map();
  return (...given) => {
    const key = JSON.stringify(given);
    const result = known.get(key) ?? work(...given);
    known.delete(key);
    known.set(key, result);
    if (known.size > room) known.delete([...known.keys()][0]);
    return result;
  };
}
