import { createHash } from "node:crypto";

/** Choices that look random, and are the same for the same seed. */
export class Dice {
  #throws = 0;

  /** @param {number} seed */
  constructor(seed) {
    this.seed = seed;
  }

  /** @param {number} limit */
  below(limit) {
    const hash = createHash("sha256").update(`${this.seed} ${this.#throws++}`).digest();
    return hash.readUIntBE(0, 6) % limit;
  }

  /** @param {number} times */
  oneIn(times) {
    return this.below(times) === 0;
  }

  /**
   * @template T
   * @param {readonly T[]} choices
   */
  pick(choices) {
    return choices[this.below(choices.length)];
  }

  /**
   * @template T
   * @param {readonly T[]} items
   */
  shuffled(items) {
    const left = [...items];
    return items.flatMap(() => left.splice(this.below(left.length), 1));
  }
}
