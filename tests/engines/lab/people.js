// What the people at the engines enter. The same model and case number give the same answers.
import { createHash } from "node:crypto";
import { ub } from "./global-run.js";

/** How often a loop goes round when it is first entered. */
export const ROUNDS = 3;

/** The people of one case. */
export class People {
  /** @type {Map<string, number>} */
  #asked = new Map();

  /**
   * @param {import("./global-run.js").GlobalRun} run
   * @param {number} number Cases with consecutive numbers take different branches.
   */
  constructor(run, number) {
    this.run = run;
    this.number = number;
  }

  /**
   * A value that no other write has, as far as its type allows.
   * @param {any} task
   * @param {any} object
   * @returns {unknown}
   */
  write(task, object) {
    const turn = this.#count(`${task.id} ${object.id}`);
    const hash = createHash("sha256")
      .update(`${this.number} ${task.id} ${object.id} ${turn}`)
      .digest();
    const text = `${object.id} ü \${1} ${hash.toString("hex", 0, 6)}`;
    const integer = 100_000_000 + (hash.readUInt32BE() % 800_000_000);
    const values = {
      string: text,
      json: JSON.stringify({ text }),
      integer,
      boolean: hash[0] % 2 === 0,
    };
    return values[/** @type {keyof typeof values} */ (ub(object, "type") ?? "string")];
  }

  /** @param {any} task */
  decide(task) {
    const { model, rounds } = this.run;
    const decision = ub(task, "decision");
    let outcomes = model.outcomes(decision);
    for (const loop of model.loops.filter(({ id }) => rounds.has(id))) {
      const isCloser = (/** @type {any} */ node) => ub(node, "decision") === ub(loop, "decision");
      const closer = loop.flowElements.find(isCloser);
      if (closer !== task && ub(closer, "repeats") !== decision) continue;
      const repeating = closer === task ? ["true"] : ub(closer, "when").split(" ");
      const [first, ...later] = rounds.get(loop.id) ?? [];
      const goesOn = later.length === 0 && first < ROUNDS;
      const fitting = outcomes.filter((outcome) => repeating.includes(outcome) === goesOn);
      if (fitting.length > 0) outcomes = fitting;
    }
    return outcomes[(this.number + this.#count(task.id)) % outcomes.length];
  }

  /**
   * Which of a first event's events comes first.
   * @param {any} gateway
   */
  firstOf(gateway) {
    const events = this.run.model.flowsFrom(gateway).map((flow) => flow.targetRef);
    const earlier = this.run.fired.filter((id) => events.some((event) => event.id === id));
    return events[(this.number + earlier.length) % events.length];
  }

  /** @param {string} question */
  #count(question) {
    const before = this.#asked.get(question) ?? 0;
    this.#asked.set(question, before + 1);
    return before;
  }
}
