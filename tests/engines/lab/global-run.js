// What the global model allows, worked out from its file by other code than the product's.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { BpmnModdle } from "bpmn-moddle";
import { unaryTest } from "feelin";

/**
 * @param {any} element
 * @param {string} name
 * @returns {string}
 */
export const ub = (element, name) => element.$attrs[`ub:${name}`];

/** @type {(parent: any[] | undefined, type: string) => any[]} */
const children = (all, type) => (all ?? []).filter((child) => child.$type === `ub:${type}`);

/** A global model as a graph. Its nodes are those of bpmn-moddle. */
export class GlobalModel {
  /** @type {Map<string, any>} */
  nodes = new Map();

  /** @param {any} process */
  constructor(process) {
    this.process = process;
    /** @type {Map<string, string>} The participants' names, by id. */
    this.actors = new Map(
      children(process.extensionElements?.values, "actor").map(({ id, name }) => [id, name]),
    );
    const open = [...process.flowElements];
    for (const element of open) {
      this.nodes.set(element.id, element);
      open.push(...(element.flowElements ?? []));
    }
    this.flows = open.filter((element) => element.$type === "bpmn:SequenceFlow");
    this.loops = open.filter((element) => element.loopCharacteristics);
  }

  /** @param {string} path */
  static async read(path) {
    const { rootElement } = await new BpmnModdle().fromXML(readFileSync(path, "utf8"));
    const roots = /** @type {any} */ (rootElement).rootElements;
    return new GlobalModel(roots.find((/** @type {any} */ root) => root.$type === "bpmn:Process"));
  }

  /** @param {any} scope */
  startOf(scope) {
    return scope.flowElements.find((/** @type {any} */ node) => node.$type === "bpmn:StartEvent");
  }

  /** @param {any} node */
  flowsFrom(node) {
    return this.flows.filter((flow) => flow.sourceRef === node);
  }

  /**
   * @param {any} task
   * @returns {any[]}
   */
  readBy(task) {
    const associations = task.dataInputAssociations ?? [];
    return associations.map((/** @type {any} */ it) => it.sourceRef[0].dataObjectRef);
  }

  /**
   * @param {any} task
   * @returns {any[]}
   */
  writtenBy(task) {
    const associations = task.dataOutputAssociations ?? [];
    return associations.map((/** @type {any} */ it) => it.targetRef.dataObjectRef);
  }

  /** @param {string} decision */
  outcomes(decision) {
    const flows = this.flows.filter((flow) => ub(flow.sourceRef, "decision") === decision);
    const named = flows.map((flow) => ub(flow, "outcome")).filter(Boolean);
    return named.length > 0 ? named : ["false", "true"];
  }
}

/** One case, as tokens on the global model. */
export class GlobalRun {
  /** @type {Set<string>} The tasks that may happen now. */
  enabled = new Set();
  /** @type {Record<string, unknown>} */
  values = {};
  /** @type {Record<string, string>} */
  decisions = {};
  /** @type {string[]} The tasks that have happened. */
  done = [];
  /** @type {Map<string, number[]>} For each time that a loop was entered, its rounds. */
  rounds = new Map();
  isFinished = false;
  /** @type {Map<string, number>} */
  #arrivals = new Map();

  /** @param {GlobalModel} model */
  constructor(model) {
    this.model = model;
    this.#leave(model.startOf(model.process));
  }

  /**
   * @param {any} task
   * @param {string} what
   */
  allows(task, what) {
    const story = `after ${this.done.join(" ")}, when only [${[...this.enabled]}] may happen`;
    assert.ok(this.enabled.has(task.id), `${task.id} ${what} ${story}`);
  }

  /**
   * The outcome of a rule task that has a table or repeats a decision.
   * @param {any} task
   */
  computedOutcome(task) {
    if (ub(task, "repeats")) {
      return `${ub(task, "when").split(" ").includes(this.decisions[ub(task, "repeats")])}`;
    }
    const [table] = children(task.extensionElements?.values, "table");
    if (!table) return undefined;
    const inputs = children(table.$children, "input").map((input) => this.values[input.data]);
    const hit = children(table.$children, "row").find((row) =>
      children(row.$children, "test").every(
        ({ $body }, column) => unaryTest($body, { "?": inputs[column] }).value,
      ),
    );
    return /** @type {string} */ (hit?.outcome ?? table.default);
  }

  /**
   * @param {any} task
   * @param {Record<string, unknown>} written
   * @param {string} [outcome]
   */
  complete(task, written, outcome) {
    this.allows(task, "was completed");
    this.enabled.delete(task.id);
    this.done.push(task.id);
    Object.assign(this.values, written);
    if (outcome !== undefined) this.decisions[ub(task, "decision")] = outcome;
    this.#leave(task);
  }

  /** @param {any} node */
  #leave(node) {
    const outcome = this.decisions[ub(node, "decision")];
    for (const flow of this.model.flowsFrom(node)) {
      if ([undefined, outcome].includes(ub(flow, "outcome"))) this.#enter(flow.targetRef);
    }
  }

  /** @param {any} node */
  #enter(node) {
    switch (node.$type) {
      case "bpmn:ExclusiveGateway":
        return this.#leave(node);
      case "bpmn:ParallelGateway": {
        const arrived = (this.#arrivals.get(node.id) ?? 0) + 1;
        const wanted = this.model.flows.filter((flow) => flow.targetRef === node).length;
        this.#arrivals.set(node.id, arrived % wanted);
        return arrived === wanted ? this.#leave(node) : undefined;
      }
      case "bpmn:SubProcess":
        if (node.loopCharacteristics)
          this.rounds.set(node.id, [...(this.rounds.get(node.id) ?? []), 1]);
        return this.#leave(this.model.startOf(node));
      case "bpmn:EndEvent":
        return this.#end(node.$parent);
    }
    this.enabled.add(node.id);
    // An engine works these out unseen. A wrong outcome shows in what follows.
    const outcome = this.computedOutcome(node);
    if (outcome && (ub(node, "exec") ?? "offChain") === "offChain")
      this.complete(node, {}, outcome);
  }

  /** @param {any} scope */
  #end(scope) {
    const rounds = this.rounds.get(scope.id);
    if (scope === this.model.process) {
      this.isFinished = true;
    } else if (rounds && this.decisions[ub(scope, "decision")] === "true") {
      rounds[rounds.length - 1]++;
      this.#leave(this.model.startOf(scope));
    } else {
      this.#leave(scope);
    }
  }
}
