// A formula as Python, written from its tree and so holding nothing but arithmetic.

const [SUM, PRODUCT, SIGN, POWER, ATOM] = [1, 2, 3, 4, 5];
/** @type {Record<string, number>} */
const BINDING = { "+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER };

/** The text, and how tightly it holds together. @param {Formula} formula @returns {[string, number]} */
function written({ symbol, operands, constant }) {
  // Python would keep such a number as an integer, which NumPy's functions refuse.
  if (constant !== undefined && Math.abs(constant) > Number.MAX_SAFE_INTEGER) {
    return [constant.toExponential(), constant < 0 ? SIGN : ATOM];
  }
  /** @type {(k: number, least: number) => string} */
  const operand = (k, least) => {
    const [text, binding] = written(operands[k]);
    return binding < least ? `(${text})` : text;
  };
  const binding = BINDING[symbol];
  if (operands.length === 2) {
    if (symbol === "^") return [`${operand(0, ATOM)}**${operand(1, POWER)}`, POWER];
    return [`${operand(0, binding)} ${symbol} ${operand(1, binding + 1)}`, binding];
  }
  if (symbol === "-") return [`-${operand(0, POWER)}`, SIGN];
  if (operands.length) return [`np.${symbol.replace(/^a/, "arc")}(${operand(0, SUM)})`, ATOM];
  if (symbol === "t") return [symbol, ATOM];
  return [/^[a-z]/.test(symbol) ? `np.${symbol}` : String(constant), ATOM];
}

/** @param {Formula} formula */
export const python = (formula) => written(formula)[0];
