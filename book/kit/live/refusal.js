/** Input that has no picture. The message stands beside the control that `key` names. */
export class Refusal extends Error {
  /** @param {string} message @param {string} [key] */
  constructor(message, key) {
    super(message);
    this.key = key;
  }
}
