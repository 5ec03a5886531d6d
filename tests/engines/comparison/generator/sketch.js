// A model while it is being generated: its drawing, its inputs, and the features that it has.
import { Dice } from "./dice.js";
import { Drawing } from "./drawing.js";

/**
 * @typedef {import("./drawing.js").Node} Node
 * @typedef {import("./drawing.js").Exit} Exit
 * @typedef {"long" | "boolean" | "enum" | "string" | "date" | "double"} Type
 *
 * @typedef {object} Variable
 * @property {string} name
 * @property {Type} type
 * @property {string} lane Who sets it first.
 * @property {boolean} [isFixed] Nothing here may set it again.
 * @property {boolean} [isOptional] It may have no value, so only a form field can use it.
 */

export const INPUT_SETS = 3;

const LANES = ["Shop", "Bank", "Carrier", "Customs office"];

/** @type {Record<Type, string[]>} */
const NAMES = {
  long: ["amount", "quantity", "total", "weight", "unit_price"],
  boolean: ["approved", "urgent", "inStock"],
  enum: ["grade", "serviceLevel"],
  string: ["remark", "contact"],
  date: ["dueOn"],
  double: ["rate"],
};

export class Sketch {
  /** @type {Required<Omit<import("../case.js").Inputs, "events">>[]} */
  inputs = Array.from({ length: INPUT_SETS }, () => ({ start: {}, startForm: {}, answers: {} }));
  /** @type {{ feature: string, node: string }[]} A case has a feature if it reaches the node. */
  features = [];
  #names = 0;

  /** @param {number} seed */
  constructor(seed) {
    this.dice = new Dice(seed);
    this.lanes = LANES.slice(0, 2 + (seed % 3));
    this.drawing = new Drawing(`Process_seed${seed}`, this.lanes, this.dice);
  }

  /** @param {string} stem */
  newName(stem) {
    return `${stem}${++this.#names}`;
  }

  /**
   * @param {Type} type
   * @param {string} lane
   * @returns {Variable}
   */
  newVariable(type, lane) {
    return { name: this.newName(this.dice.pick(NAMES[type])), type, lane };
  }

  /**
   * @param {Node} task
   * @param {string} name
   * @param {(set: number, time: number) => unknown} value `undefined` leaves it out.
   */
  answer(task, name, value) {
    for (const [set, { answers }] of this.inputs.entries()) {
      // Every loop takes one, two or three rounds, so it ends with the last of six answers too.
      answers[task.id] ??= Array.from({ length: 6 }, () => ({}));
      for (const [time, answer] of answers[task.id].entries()) {
        if (value(set, time) !== undefined) answer[name] = value(set, time);
      }
    }
  }
}

/** The place where a flow is being drawn on, and the variables that are set there. */
export class Way {
  /** @type {Exit[]} */
  exits = [];
  /** @type {Variable[]} */
  variables = [];
  /** @type {Node | undefined} */
  parent;
  /** @type {string[]} Features of the next node. */
  #features = [];

  /** @param {Sketch} sketch */
  constructor(sketch) {
    this.sketch = sketch;
    this.dice = sketch.dice;
    this.lane = sketch.dice.pick(sketch.lanes);
  }

  /** @param {Exit[]} exits */
  branch(...exits) {
    const { lane, parent } = this;
    const variables = [...this.variables];
    return Object.assign(new Way(this.sketch), { exits, variables, lane, parent });
  }

  /** Mostly moves on to another lane. */
  handOver() {
    const others = this.sketch.lanes.filter((lane) => lane !== this.lane);
    if (!this.dice.oneIn(3)) this.lane = this.dice.pick(others);
    return this;
  }

  /**
   * Notes a feature of the next node.
   * @param {string} feature
   */
  has(feature) {
    this.#features.push(feature);
    return this;
  }

  /**
   * @param {string} tag
   * @param {import("./drawing.js").Content} [content]
   */
  add(tag, content = {}) {
    const node = this.sketch.drawing.add(tag, this.lane, this.parent, content);
    if (this.exits.length > 1 && !tag.endsWith("Gateway")) this.has("several flows into a node");
    this.sketch.drawing.connect(this.exits, node);
    this.exits = tag === "endEvent" ? [] : [{ from: node }];
    for (const feature of this.#features.splice(0)) {
      this.sketch.features.push({ feature, node: node.id });
    }
    return node;
  }

  /**
   * Picks a variable for the next node to use, and prefers the later ones.
   * @param {Type[]} types
   * @param {(variable: Variable) => unknown} [fits]
   */
  find(types, fits = ({ isOptional }) => !isOptional) {
    const fitting = this.variables.filter((it) => types.includes(it.type) && fits(it));
    if (fitting.length === 0) return undefined;
    const found = this.dice.pick([...fitting, ...fitting.slice(-2)]);
    if (found.lane !== this.lane) this.has(`another party's ${found.type}`);
    return found;
  }

  /** The name of a whole number. Every model has one from its first node on. */
  number() {
    return /** @type {Variable} */ (this.find(["long"])).name;
  }

  /**
   * A variable for the next node to set: mostly a new one, which `define` then makes known.
   * @param {Type} type
   */
  target(type) {
    const old = this.dice.oneIn(3) && this.find([type], (it) => !it.isFixed && !it.isOptional);
    if (old) this.has(old.lane === this.lane ? "a variable set again" : "set by two parties");
    return old || this.sketch.newVariable(type, this.lane);
  }

  /** @param {Variable[]} variables */
  define(...variables) {
    const isNew = (/** @type {Variable} */ { name }) =>
      !this.variables.some((it) => it.name === name);
    this.variables.push(...variables.filter(isNew));
  }
}
