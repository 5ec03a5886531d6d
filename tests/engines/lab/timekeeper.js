// Lets time pass in played cases. It does so only where nothing else can happen, so no test races a clock.
import { isWithin, ub } from "./global-run.js";

/** @typedef {import("./play.js").Case} Case */

/**
 * A task that nobody does the first time, and the boundary event that then ends its frame.
 * @typedef {{ task: string, event: string }} Stall
 */

/** @param {any} node */
const isWait = (node) => node.$type === "bpmn:IntermediateCatchEvent";

export class Timekeeper {
  /** @type {Set<string>} The engines' tasks in interrupted runs. Each stays until its cancel event. */
  voidTasks = new Set();

  /**
   * @param {import("./network.js").Network} network
   * @param {import("./global-run.js").GlobalModel} model
   * @param {(step: object) => void} report
   */
  constructor(network, model, report) {
    this.network = network;
    this.model = model;
    this.report = report;
  }

  /**
   * Fires the participants' waits and first events, and the event that ends a stall.
   * @param {Case} played
   */
  async inEngines(played) {
    const { id, run, people, stall, withheld } = played;
    /** @type {(owner: any, event: any) => Promise<boolean>} */
    const fire = async (owner, event) => {
      const actor = ub(owner, "actor");
      const isFired = actor !== "chain" && (await this.network.by[actor].tryToFire(id, event.id));
      if (isFired) this.report({ where: "engine", actor, name: event.name ?? event.id });
      return isFired;
    };
    for (const node of [...run.enabled].map((it) => this.model.nodes.get(it))) {
      if (isWait(node) && (await fire(node, node))) run.complete(node, {});
      if (node.$type !== "bpmn:EventBasedGateway") continue;
      const event = people.firstOf(node);
      if (await fire(node, event)) run.choose(node, event);
    }
    if (!stall || !withheld) return;
    const event = this.model.nodes.get(stall.event);
    if (run.enabledIn(event.attachedToRef).length === 1 && (await fire(event, event)))
      this.interrupted(played, event);
  }

  /**
   * Moves the chain's clock to its next timer, if every case waits for one.
   * @param {Case[]} cases
   * @param {number} unread The first block whose events the cases have not been told.
   */
  async onChain(cases, unread) {
    const open = cases.filter(({ run }) => !run.isFinished);
    if (open.length === 0 || !open.every((played) => this.#waitsForChain(played))) return;
    const times = [];
    for (const { id, run } of open) {
      const timer = await this.network.nextTimer(id);
      if (!timer) return;
      const { kind, node, decision } = timer.step;
      const host =
        kind === "wait" ? this.model.nodes.get(node) : this.eventOf(decision.id).attachedToRef;
      // The step that ends this frame is still on its way to the chain.
      if (run.enabledIn(host).length === 0) return;
      times.push(timer.due);
    }
    const { lab } = this.network;
    const due = times.reduce((one, other) => (one < other ? one : other));
    const latest = await lab.rpc("eth_getBlockByNumber", "latest", false);
    if (due <= BigInt(latest.timestamp) || (await this.network.events(unread)).length > 0) return;
    this.report({ where: "clock", seconds: Number(due - BigInt(latest.timestamp)) });
    await lab.mineAt(due);
  }

  /** @param {Case} played */
  #waitsForChain({ run, stall, withheld }) {
    const isOfChain = (/** @type {any} */ node) => ub(node, "actor") === "chain";
    return [...run.enabled].every((id) => {
      const node = this.model.nodes.get(id);
      if (id !== stall?.task) return isWait(node) && isOfChain(node);
      return withheld && isOfChain(this.model.nodes.get(stall.event));
    });
  }

  /** @param {string} decision Of a frame of the chain. */
  eventOf(decision) {
    return this.model.boundaryEvents.find((event) => ub(event, "decision") === decision);
  }

  /**
   * @param {Case} played
   * @param {any} event The boundary event that has fired.
   */
  interrupted(played, event) {
    const { run, started, stall, withheld } = played;
    for (const id of run.enabledIn(event.attachedToRef)) started.delete(id);
    if (stall && withheld && isWithin(this.model.nodes.get(stall.task), event.attachedToRef)) {
      this.voidTasks.add(withheld);
      played.stall = played.withheld = undefined;
    }
    run.interrupt(event);
  }
}

/**
 * For each boundary event, the stall that comes as late in its frame as can be.
 * @param {import("./global-run.js").GlobalModel} model
 * @returns {Stall[]}
 */
export function stallsOf(model) {
  const tasks = [...model.nodes.values()].filter(
    (node) =>
      node.$instanceOf("bpmn:Task") &&
      !ub(node, "repeats") &&
      !node.$parent.triggeredByEvent &&
      ub(node, "actor") !== "chain" &&
      (ub(node, "exec") !== "onChain" || model.writtenBy(node).length > 0),
  );
  return model.boundaryEvents.flatMap((event) => {
    const last = tasks.filter((task) => isWithin(task, event.attachedToRef)).at(-1);
    return last ? [{ task: last.id, event: event.id }] : [];
  });
}
