// Plays `chain.bpmn` with tokens on its flows. It shares no code with the contract's generator.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { unaryTest } from "feelin";
import { temporaryFolder, unbraid } from "../support/index.js";

const { BpmnModdle } = createRequire(import.meta.url)("bpmn-moddle");

/** @typedef {any} Element An element as bpmn-moddle reads it. */
/** @typedef {{ writes: Map<string, unknown>, outcome?: string }} Effects */

/**
 * @param {Element} element
 * @param {string} name
 * @returns {string | undefined}
 */
const ub = (element, name) => element.$attrs[`ub:${name}`];

/** The on-chain process of a global model. @param {string} model */
export async function onChainModel(model) {
  const folder = temporaryFolder();
  unbraid("transform", model, "--out", folder);
  const xml = readFileSync(join(folder, "chain.bpmn"), "utf8");
  const { rootElement } = await new BpmnModdle().fromXML(xml);
  return rootElement.rootElements.find((/** @type {Element} */ it) => it.$type === "bpmn:Process");
}

/** The ids of the objects that a task writes. @param {Element} task @returns {string[]} */
export const writesOf = (task) =>
  (task.dataOutputAssociations ?? []).map(
    (/** @type {Element} */ it) => it.targetRef.dataObjectRef.id,
  );

/**
 * What feelin makes of a rule task's table, if it has one.
 * @param {Element} task
 * @param {Map<string, unknown>} data
 * @returns {string | undefined}
 */
export function tableOutcome(task, data) {
  /** @type {(parent: Element[] | undefined, name: string) => Element[]} */
  const all = (children, name) => (children ?? []).filter((child) => child.$type === `ub:${name}`);
  const [table] = all(task.extensionElements?.values, "table");
  if (!table) return undefined;
  const inputs = all(table.$children, "input").map((input) => data.get(input.data));
  /** @param {Element} test @param {number} column */
  const holds = (test, column) => {
    const value = inputs[column];
    return unaryTest(test.$body ?? "-", { "?": typeof value === "bigint" ? Number(value) : value })
      .value;
  };
  const hit = all(table.$children, "row").find((row) => all(row.$children, "test").every(holds));
  return hit ? hit.outcome : table.default;
}

/** One case, as the on-chain model says it goes. */
export class Reference {
  /** @type {Set<Element>} The flows that hold a token. */
  tokens = new Set();
  /** @type {Map<string, unknown>} */
  data = new Map();
  /** @type {Map<string, string>} */
  decisions = new Map();
  /** @type {Map<string, (string | undefined)[]>} The outcome of each completion, by node. */
  completions = new Map();
  isFinished = false;

  /**
   * @param {Element} process
   * @param {(task: Element, round: number) => Effects} hooks What the tasks of the chain do.
   */
  constructor(process, hooks) {
    this.hooks = hooks;
    this.#enter(process);
    this.#settle();
  }

  /** The tasks that wait for a participant. @returns {Element[]} */
  get enabled() {
    const targets = [...this.tokens].map((flow) => flow.targetRef);
    return targets.filter((node) => node.$instanceOf("bpmn:Task"));
  }

  /**
   * @param {Element} task
   * @param {Effects} effects
   */
  perform(task, effects) {
    assert.ok(this.tokens.delete(task.incoming[0]));
    this.#work(task, effects);
    this.#settle();
  }

  /** @param {Element} task @param {Effects} effects */
  #work(task, { writes, outcome }) {
    assert.deepEqual([...writes.keys()].sort(), writesOf(task).sort(), `what ${task.id} writes`);
    for (const [object, value] of writes) this.data.set(object, value);
    const [decision, repeated] = [ub(task, "decision"), ub(task, "repeats")];
    if (decision) {
      const earlier = this.decisions.get(repeated ?? "") ?? "";
      if (repeated) outcome = String(ub(task, "when")?.split(" ").includes(earlier) ?? false);
      outcome = tableOutcome(task, this.data) ?? outcome;
      assert.ok(outcome, `${task.id} must decide`);
      this.decisions.set(decision, outcome);
    }
    this.#complete(task, task.outgoing, outcome);
  }

  #settle() {
    while ([...this.tokens].some((flow) => this.#fire(flow)));
  }

  /** Moves a token on, unless it has to wait. @param {Element} flow */
  #fire(flow) {
    const node = flow.targetRef;
    const isTask = node.$instanceOf("bpmn:Task");
    const needed = node.$type === "bpmn:ParallelGateway" ? node.incoming : [flow];
    if (isTask && ub(node, "actor") !== "chain") return false;
    if (!needed.every((/** @type {Element} */ it) => this.tokens.has(it))) return false;
    for (const taken of needed) this.tokens.delete(taken);

    if (isTask) this.#work(node, this.hooks(node, this.completions.get(node.id)?.length ?? 0));
    else if (node.$type === "bpmn:SubProcess") this.#enter(node);
    else if (node.$type === "bpmn:EndEvent") this.#leave(node.$parent);
    else {
      const outcome = this.#outcomeFor(node);
      const ways = node.outgoing.filter(
        (/** @type {Element} */ way) => ub(way, "outcome") === outcome,
      );
      this.#complete(node, ways, outcome);
    }
    return true;
  }

  /** @param {Element} node */
  #outcomeFor(node) {
    return this.decisions.get(ub(node, "decision") ?? "");
  }

  /** @param {Element} scope */
  #enter(scope) {
    const start = scope.flowElements.find(
      (/** @type {Element} */ it) => it.$type === "bpmn:StartEvent",
    );
    this.#complete(start, start.outgoing);
  }

  /** @param {Element} scope */
  #leave(scope) {
    if (scope.$type === "bpmn:Process") this.isFinished = true;
    else if (this.#outcomeFor(scope) === "true") this.#enter(scope);
    else this.#complete(scope, scope.outgoing);
  }

  /** @param {Element} node @param {Element[]} ways @param {string} [outcome] */
  #complete(node, ways, outcome) {
    this.completions.set(node.id, [...(this.completions.get(node.id) ?? []), outcome]);
    for (const way of ways) this.tokens.add(way);
  }
}
