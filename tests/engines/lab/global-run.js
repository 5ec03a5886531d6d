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

/**
 * Whether a node is `host`, or lies in it.
 * @type {(node: any, host: any) => boolean}
 */
export const isWithin = (node, host) =>
  Boolean(node) && (node === host || isWithin(node.$parent, host));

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
    this.boundaryEvents = open.filter((element) => element.$type === "bpmn:BoundaryEvent");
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
  /** @type {Set<string>} The tasks, waits and first events that may happen now. */
  enabled = new Set();
  /** @type {Record<string, unknown>} */
  values = {};
  /** @type {Record<string, string>} */
  decisions = {};
  /** @type {string[]} The tasks that have happened. */
  done = [];
  /** @type {string[]} The events of frames and first events that have happened. */
  fired = [];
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

  /**
   * What may happen now within a frame.
   * @param {any} host The task, loop or sub-process that has the frame's events.
   */
  enabledIn(host) {
    return [...this.enabled].filter((id) => isWithin(this.model.nodes.get(id), host));
  }

  /** @param {any} event A boundary event. */
  interrupt(event) {
    const cut = this.enabledIn(event.attachedToRef);
    assert.ok(cut.length > 0, `${event.id} fired outside its frame, after ${this.done.join(" ")}`);
    for (const id of cut) this.enabled.delete(id);
    for (const id of this.#arrivals.keys()) {
      if (isWithin(this.model.nodes.get(id), event.attachedToRef)) this.#arrivals.delete(id);
    }
    this.#take(event, ub(event, "decision"));
  }

  /**
   * @param {any} gateway A first event.
   * @param {any} event The one of its events that has come first.
   */
  choose(gateway, event) {
    this.allows(gateway, "has decided");
    this.enabled.delete(gateway.id);
    this.#take(event, ub(gateway, "decision"));
  }

  /**
   * @param {any} event
   * @param {string} decision
   */
  #take(event, decision) {
    this.fired.push(event.id);
    this.decisions[decision] = ub(event, "outcome");
    this.#leave(event);
  }

  /** @param {any} node */
  #leave(node) {
    const event = this.model.boundaryEvents.find((it) => it.attachedToRef === node);
    if (event) this.decisions[ub(event, "decision")] = "done";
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
