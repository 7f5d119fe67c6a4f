// From a reader's text to a tree of arithmetic. The text is never run.

import { Refusal } from "../refusal.js";
import { FUNCTIONS } from "./functions.js";
import { jetOf } from "./jets.js";

const LONGEST = 200; // characters, which bounds both the depth of the tree and the work on it
const NUMBER = /^\.?\d/;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_]\w*|\*\*|\S/gu;
const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);
const SPELLINGS = new Map(
  Object.entries({ "**": "^", "−": "-", "×": "*", "·": "*", π: "pi", ln: "log" }),
);

/** @param {string} token @param {string} wanted @param {string} [before] the token before it */
function unexpected(token, wanted, before) {
  if (before && /^[\w.(]/.test(token)) {
    return `A sign is missing before “${token}”. For a product, write ${before}*${token}.`;
  }
  if (!token) return `The formula ends too soon: it needs ${wanted}.`;
  return `Expected ${wanted}, but found “${token}”.`;
}

/** @param {string} text @param {string} [key] the field to blame @returns {Formula} */
export function parse(text, key) {
  /** @type {(message: string) => never} */
  const refuse = (message) => {
    throw new Refusal(message, key);
  };
  if (text.length > LONGEST) refuse(`Too long: a formula has ${LONGEST} characters at most.`);
  const tokens = (text.match(TOKEN) ?? []).map((token) => SPELLINGS.get(token) ?? token);
  if (!tokens.length) refuse("This is empty. Type a formula, or 0.");
  const all = [...tokens];
  const take = () => tokens.shift() ?? "";
  const previous = () => all[all.length - tokens.length - 1];

  /** @type {(symbol: string, operands: Formula[], constant?: number) => Formula} */
  function node(symbol, operands, constant) {
    if (operands.length && operands.every((operand) => operand.constant !== undefined)) {
      constant = jetOf({ symbol, operands }, 0)[0];
    }
    if (constant !== undefined && !Number.isFinite(constant)) {
      refuse(`The “${symbol}” gives NaN or infinity, whatever t is.`);
    }
    return { symbol, operands, constant };
  }

  /** @param {string[]} signs @param {() => Formula} operand */
  function series(signs, operand) {
    let left = operand();
    while (signs.includes(tokens[0])) left = node(take(), [left, operand()]);
    return left;
  }

  const sum = () => series(["+", "-"], () => series(["*", "/"], signed));

  /** As in Python, -t^2 is -(t^2), and 2^3^2 is 2^9. @returns {Formula} */
  function signed() {
    if (tokens[0] === "+" || tokens[0] === "-") {
      return take() === "-" ? node("-", [signed()]) : signed();
    }
    const base = atom();
    return tokens[0] === "^" ? node(take(), [base, signed()]) : base;
  }

  /** @returns {Formula} */
  function bracketed() {
    const inside = sum();
    const [before, next] = [previous(), take()];
    return next === ")" ? inside : refuse(unexpected(next, "“)” or a sign such as *", before));
  }

  /** @returns {Formula} */
  function atom() {
    const token = take();
    if (token === "(") return bracketed();
    if (token === "t" || CONSTANTS.has(token)) return node(token, [], CONSTANTS.get(token));
    if (NUMBER.test(token)) return node(token, [], Number(token));
    if (FUNCTIONS.has(token)) {
      if (take() !== "(") refuse(`Write ${token} with brackets, as in ${token}(t).`);
      return node(token, [bracketed()]);
    }
    if (!/^\w/.test(token)) refuse(unexpected(token, "a number, t or a function"));
    const known = ["t", ...CONSTANTS.keys(), ...FUNCTIONS.keys()].join(", ");
    return refuse(`“${token}” is unknown. Use ${known}.`);
  }

  const formula = sum();
  return tokens.length
    ? refuse(unexpected(tokens[0], "a sign such as + or *", previous()))
    : formula;
}
