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

/** Everything in a process or sub-process, each scope before what is in it. @type {(scope: Element) => Element[]} */
const within = (scope) =>
  (scope.flowElements ?? []).flatMap((/** @type {Element} */ it) => [it, ...within(it)]);

/** The event that makes a sub-process a frame. @param {Element} scope @returns {Element | undefined} */
const boundaryOf = (scope) =>
  scope.$parent.flowElements?.find((/** @type {Element} */ it) => it.attachedToRef === scope);

/** Outermost first. @type {(node: Element) => Element[]} */
const framesAround = ({ $parent: scope }) =>
  scope.$type === "bpmn:Process"
    ? []
    : [...framesAround(scope), ...(boundaryOf(scope) ? [scope] : [])];

/**
 * When a timer event that starts now is due, in seconds since 1970.
 * @param {Element} event
 * @param {number} now
 */
function dueTime(event, now) {
  const [{ timeDate, timeDuration }] = event.eventDefinitions;
  if (timeDate) return Math.max(now, Date.parse(timeDate.body) / 1000);
  const parts = /^P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?$/.exec(timeDuration.body);
  assert.ok(parts, timeDuration.body);
  const [days, hours, minutes, seconds] = parts.slice(1).map((count) => Number(count ?? 0));
  return now + ((days * 24 + hours) * 60 + minutes) * 60 + seconds;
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
  /** @type {Map<Element, number>} When each running frame and wait is due. */
  timers = new Map();
  /** @type {Map<Element, number>} How often each has begun, within the runs around it. */
  runs = new Map();
  /** @type {{ node: string, run: number, due: number }[]} The timers that have started since this was emptied. */
  started = [];
  /** @type {Map<string, bigint>} The amount of each deposit that is held. */
  held = new Map();
  /** @type {Map<string, bigint>} The sum that has been paid out to each actor. */
  credit = new Map();
  isFinished = false;

  /**
   * @param {Element} process
   * @param {{ now: number }} clock
   * @param {(task: Element, round: number) => Effects} hooks What the tasks of the chain do.
   */
  constructor(process, clock, hooks) {
    this.elements = within(process);
    this.clock = clock;
    this.hooks = hooks;
    this.#enter(process);
    this.#settle();
  }

  /** The tasks that wait for a participant. @returns {Element[]} */
  get enabled() {
    const targets = [...this.tokens].map((flow) => flow.targetRef);
    const tasks = targets.filter((node) => node.$instanceOf("bpmn:Task"));
    return tasks.filter((task) => !framesAround(task).some((frame) => this.#isDue(frame)));
  }

  /** The running frame or wait that is due first. @returns {Element | undefined} */
  get nextTimer() {
    const first = Math.min(...this.timers.values());
    return this.elements.find((node) => this.timers.get(node) === first);
  }

  get canFire() {
    return this.#isDue(this.nextTimer);
  }

  /**
   * The latest run of each frame around a node, and how it stands.
   * @param {string} id
   */
  runsAround(id) {
    return framesAround(this.elements.find((node) => node.id === id)).map((frame) => {
      const [run, isRunning] = [this.runs.get(frame), this.timers.has(frame)];
      const wasCut = !isRunning && run && this.completions.get(frame.id)?.at(-1) !== "done";
      return { run: run ?? 1, isRunning, isVoid: Boolean(wasCut) || this.#isDue(frame) };
    });
  }

  fireTimer() {
    assert.ok(this.canFire);
    const node = this.nextTimer;
    const boundary = boundaryOf(node);
    this.#stop(node);
    if (boundary) this.#end(node, boundary.outgoing, String(ub(boundary, "outcome")));
    else this.#complete(node, node.outgoing);
    this.#settle();
  }

  /** @param {Element} node */
  #isDue(node) {
    return (this.timers.get(node) ?? Infinity) <= this.clock.now;
  }

  /** @param {Element} node @param {Element} event */
  #start(node, event) {
    const [run, due] = [(this.runs.get(node) ?? 0) + 1, dueTime(event, this.clock.now)];
    this.runs.set(node, run);
    this.timers.set(node, due);
    this.started.push({ node: node.id, run, due });
  }

  /** @param {Element} node */
  #stop(node) {
    this.timers.delete(node);
    for (const inside of within(node)) {
      for (const state of [this.tokens, this.timers, this.runs]) state.delete(inside);
    }
  }

  /** @param {Element} frame @param {Element[]} ways @param {string} outcome */
  #end(frame, ways, outcome) {
    this.decisions.set(String(ub(boundaryOf(frame), "decision")), outcome);
    this.#complete(frame, ways, outcome);
  }

  /** Holds the model to its promise that each deposit is paid out once. @param {Element} task */
  #pay(task) {
    const [paidIn, paidOut, to] = ["payIn", "payOut", "payTo"].map((name) => ub(task, name));
    if (paidIn) {
      assert.ok(!this.held.has(paidIn), `${task.id} pays in twice`);
      this.held.set(paidIn, /** @type {bigint} */ (this.data.get(String(ub(task, "amount")))));
    } else if (paidOut && to) {
      assert.ok(this.held.has(paidOut) || ub(task, "ifHeld"), `${task.id} finds nothing`);
      this.credit.set(to, (this.credit.get(to) ?? 0n) + (this.held.get(paidOut) ?? 0n));
      this.held.delete(paidOut);
    }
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
    this.#pay(task);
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
    else if (node.$type === "bpmn:IntermediateCatchEvent") this.#start(node, node);
    else if (node.$type === "bpmn:EndEvent") this.#leave(node);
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
    const boundary = boundaryOf(scope);
    if (boundary) this.#start(scope, boundary);
    this.#complete(start, start.outgoing);
  }

  /** @param {Element} end */
  #leave(end) {
    const scope = end.$parent;
    if (scope.$type === "bpmn:Process") {
      assert.deepEqual([...this.held.keys()], [], "deposits are stranded");
      this.#complete(end, []);
      this.isFinished = true;
    } else if (boundaryOf(scope)) {
      this.#stop(scope);
      this.#end(scope, scope.outgoing, "done");
    } else if (this.#outcomeFor(scope) === "true") this.#enter(scope);
    else this.#complete(scope, scope.outgoing);
  }

  /** @param {Element} node @param {Element[]} ways @param {string} [outcome] */
  #complete(node, ways, outcome) {
    this.completions.set(node.id, [...(this.completions.get(node.id) ?? []), outcome]);
    for (const way of ways) this.tokens.add(way);
  }
}
