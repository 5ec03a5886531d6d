// Runs interleaved cases on a contract, and holds every state against the reference.

import assert from "node:assert/strict";
import { toHex, zeroAddress, zeroHash } from "viem";
import { accounts, balanceOf, Deployed, setClock, stopClock } from "./chain.js";
import { draw, drawingHooks, valuesFor } from "./draws.js";
import { Case } from "./project.js";
import { onChainModel, Reference } from "./reference.js";
import { compile } from "./solc.js";

/** @typedef {import("./project.js").Project} Project */
/** @typedef {import("./project.js").Step} Step */
/** @typedef {import("./project.js").Argument} Argument */
/** @typedef {import("./chain.js").Hex} Hex */

/** @type {Record<string, unknown>} */
const BLANK = { string: "", json: "", integer: 0n, boolean: false };
const [RUNNING, FINISHED] = [1, 2];

/** What `play` needs of a ledger. `fabric.js` has the other one. */
const ETHEREUM = {
  /** With drawing hooks where it needs any. @param {Project} project */
  deploy(project) {
    const { steps } = project.interface;
    if (!steps.some((step) => step.hook?.required)) return Deployed.from(project.build());
    project.addContract("Drawing", drawingHooks(steps));
    return Deployed.from(compile(project.folder).Drawing);
  },
  /** What those hooks draw. */
  draw,
  Case,
  accounts,
  setClock,
  stopClock,
};

/**
 * Deploys a project, and plays cases to their end.
 * The first two have the same parties; the third has the first's salt, and the parties in other roles.
 * @param {Project} project
 * @param {{ cases?: number, probeEvery?: number, ledger?: typeof ETHEREUM }} [options] Big models may try wrong calls less often.
 * @returns How many steps were taken, wrong calls refused, timers fired and frames done.
 */
export async function play(project, { cases = 3, probeEvery = 1, ledger = ETHEREUM } = {}) {
  const { steps, fingerprint, parties } = project.interface;
  const contract = await ledger.deploy(project);
  assert.equal(await contract.read("fingerprint"), `0x${fingerprint}`);

  const [process, everyone] = [await onChainModel(project.model), await ledger.accounts()];
  const clock = { now: await ledger.stopClock() };
  const unit = project.interface.deposits ? await contract.read("unit") : 0n;
  const senders = everyone.slice(0, parties.length + 1);
  const rotated = [...everyone.slice(1, parties.length + 1), everyone[0]];
  const runs = Array.from({ length: cases }, (_, position) => {
    const salt = toHex(position === 2 ? 0 : position, { size: 16 });
    const instance = new ledger.Case(project.interface, salt, position < 2 ? everyone : rotated);
    return new Run({ ledger, project, contract, process, senders, clock, unit }, instance);
  });
  for (const run of runs) await run.open();

  const tally = { steps: 0, refused: 0, fired: 0, done: 0 };
  for (let live = runs; (live = live.filter((run) => !run.reference.isFinished)).length > 0;) {
    const drawn = draw(`0x${fingerprint.padStart(64, "0")}`, 0, tally.steps);
    const run = live[Number((drawn >> 200n) % BigInt(live.length))];
    if (tally.steps % probeEvery === 0) tally.refused += await run.probe();
    await run.advance(drawn);
    tally.steps += 1;
    if (tally.steps % probeEvery === 0) await Promise.all(runs.map((each) => each.compareViews()));
    if (unit) await compareBalance(contract, runs);
  }
  for (const run of runs) {
    await run.compareViews();
    tally.refused += await run.probe();
    assert.equal(await contract.refusal(run.case.opening()), "CaseExists");
    tally.fired += run.fired;
    for (const { node } of steps.filter(({ kind }) => kind === "frame")) {
      tally.done += run.reference.completions.get(node)?.filter((it) => it === "done").length ?? 0;
    }
  }
  if (unit) {
    for (const run of runs) await run.withdraw();
    await compareBalance(contract, runs);
    assert.equal(await balanceOf(contract.address), 0n);
  }
  return tally;
}

/**
 * @param {Deployed} contract
 * @param {Run[]} runs
 */
async function compareBalance(contract, runs) {
  const owed = runs.reduce((sum, run) => sum + run.owed, 0n);
  assert.deepEqual(
    [await contract.read("totalOwed"), await balanceOf(contract.address)],
    [owed, owed],
  );
}

/** One case, on the chain and in the reference. */
class Run {
  /** @type {Map<number, (string | undefined)[]>} The outcomes in each step's events. */
  announced = new Map();
  fired = 0;

  /**
   * @param {object} shared
   * @param {typeof ETHEREUM} shared.ledger
   * @param {Project} shared.project
   * @param {Deployed} shared.contract
   * @param {any} shared.process
   * @param {Hex[]} shared.senders Every party, and an outsider.
   * @param {{ now: number }} shared.clock
   * @param {bigint} shared.unit The wei in an amount of 1.
   * @param {Case} instance
   */
  constructor({ ledger, project, contract, process, senders, clock, unit }, instance) {
    this.ledger = ledger;
    this.project = project;
    this.contract = contract;
    this.case = instance;
    this.senders = senders;
    this.clock = clock;
    this.unit = unit;
    this.hasTimers = project.interface.steps.some((step) => step.time);
    const called = project.interface.steps.filter((step) => step.call);
    /** A well-formed call of every step, in the first run of each frame. */
    this.samples = new Map(called.map((step) => [step, this.#sample(step)]));
    this.reference = new Reference(process, clock, (task, round) => {
      const step = project.step(task.id);
      const results = step.hook?.results ?? [];
      return this.#effects(
        step,
        results,
        valuesFor(step, results, ledger.draw(instance.id, step.number, round)),
      );
    });
  }

  get enabled() {
    return this.reference.enabled.map((task) => this.project.step(task.id));
  }

  async open() {
    const { contract, case: instance } = this;
    const firings = this.hasTimers ? [instance.firing(this.senders[0])] : [];
    const early = await contract.refusals([...this.samples.values(), ...firings]);
    assert.deepEqual(early, Array(early.length).fill("UnknownCase"));
    assert.deepEqual(
      await contract.readAll([
        ["status", instance.id],
        ["caseIdOf", instance.tuple],
      ]),
      [0, instance.id],
    );

    const { opener } = instance.interface;
    const allowed = opener ? [instance.addressOf(opener)] : instance.addresses;
    assert.deepEqual(
      await contract.refusals(this.senders.map((sender) => instance.opening(sender))),
      this.senders.map((sender) => (allowed.includes(sender) ? "accepted" : "WrongSender")),
    );
    const [opened, ...others] = (await contract.send(instance.opening())).events;
    assert.deepEqual(
      [opened.args.caseId, ...Object.values(opened.args.c)],
      [instance.id, ...instance.tuple],
    );
    this.#compareEvents(others);
  }

  /** The wei that the case holds, or has paid out and not yet sent. */
  get owed() {
    const amounts = [...this.reference.held.values(), ...this.reference.credit.values()];
    return amounts.reduce((sum, amount) => sum + amount * this.unit, 0n);
  }

  /** Takes one of the enabled steps, fires a timer, or lets time pass. @param {bigint} drawn */
  async advance(drawn) {
    const { enabled, timers, canFire } = this.reference;
    const among = (/** @type {number} */ count, /** @type {bigint} */ shift) =>
      Number((drawn >> shift) % BigInt(count));
    if (enabled.length > 0 && (timers.size === 0 || among(canFire ? 2 : 4, 140n) > 0)) {
      return this.#perform(enabled[among(enabled.length, 100n)], drawn);
    }
    if (canFire) return this.#fire(this.senders[among(this.senders.length, 160n)]);
    // To the last second before any of its timers, or to the first in which that is due.
    const due = [...timers.values()][among(timers.size, 160n)];
    this.clock.now = Math.max(this.clock.now + 1, due - (among(3, 180n) === 0 ? 1 : 0));
    return this.ledger.setClock(this.clock.now);
  }

  /** @param {any} task @param {bigint} drawn */
  async #perform(task, drawn) {
    const step = this.project.step(task.id);
    const wanted = step.call?.arguments ?? [];
    const values = this.#values(step, drawn);
    const runs = this.reference.runsAround(task.id).map(({ run }) => run);
    const effects = this.#effects(step, wanted, values);
    const object = step.payment?.in?.amount ?? "";
    const amount = effects.writes.get(object) ?? this.reference.data.get(object) ?? 0n;
    const value = toHex(/** @type {bigint} */ (amount) * this.unit);
    const { events } = await this.contract.send({
      ...this.case.performing(step, values, runs),
      value,
    });
    this.reference.perform(task, effects);
    this.#compareEvents(events);
  }

  /** @param {Hex} from */
  async #fire(from) {
    const { events } = await this.contract.send(this.case.firing(from));
    this.reference.fireTimer();
    this.fired += 1;
    this.#compareEvents(events);
  }

  /** Fetches every credit, which can be done once. */
  async withdraw() {
    const outsider = /** @type {Hex} */ (`0x${"77".repeat(20)}`);
    for (const { actor } of this.case.interface.parties) {
      const args = [this.case.id, outsider];
      const call = this.contract.transaction(this.case.addressOf(actor), "withdraw", args);
      const [amount, before] = [this.reference.credit.get(actor) ?? 0n, await balanceOf(outsider)];
      if (amount > 0n) await this.contract.send(call);
      this.reference.credit.delete(actor);
      assert.equal(await balanceOf(outsider), before + amount * this.unit);
      assert.equal(await this.contract.refusal(call), "NothingOwed");
    }
  }

  /** Arguments for a step, with no negative amount. @param {Step} step @param {bigint} drawn */
  #values(step, drawn) {
    const wanted = step.call?.arguments ?? [];
    const amounts = this.case.interface.steps.map(({ payment }) => payment?.in?.amount);
    return valuesFor(step, wanted, drawn).map((value, at) => {
      const carried = wanted[at].value;
      const isAmount = carried !== "outcome" && carried.data && amounts.includes(carried.data);
      return isAmount ? BigInt.asUintN(16, /** @type {bigint} */ (value)) : value;
    });
  }

  /** @param {Step} step @param {number[]} [runs] */
  #sample(step, runs) {
    return this.case.performing(step, this.#values(step, 5n), runs);
  }

  /**
   * The wrong calls of a step, each with the errors that it may meet.
   * @param {Step} step
   * @param {boolean} isEnabled
   */
  #wrongCalls(step, isEnabled) {
    const frames = this.reference.runsAround(step.node);
    const runs = frames.map(({ run }) => run);
    const call = step.frames ? this.#sample(step, runs) : this.samples.get(step);
    assert.ok(call);
    if (!isEnabled) {
      const over = frames.find(({ isRunning, isVoid }) => isVoid || !isRunning);
      if (!over) return [{ call, errors: ["NotEnabled"] }];
      // The time of a frame that was done may have run out since.
      return [{ call, errors: over.isVoid ? ["VoidRun"] : ["NotEnabled", "VoidRun"] }];
    }
    const others = this.senders.filter((sender) => sender !== call.from);
    return [
      ...others.map((from) => ({ call: { ...call, from }, errors: ["WrongSender"] })),
      ...runs.flatMap((run, at) => [
        { call: this.#sample(step, runs.with(at, run - 1)), errors: ["VoidRun"] },
        { call: this.#sample(step, runs.with(at, run + 1)), errors: ["NotEnabled"] },
      ]),
    ];
  }

  /** Tries each step that is not enabled, each wrong sender and run for the others, and firing early. */
  async probe() {
    const enabled = new Set(this.enabled);
    const attempts = [...this.samples.keys()].flatMap((step) =>
      this.#wrongCalls(step, enabled.has(step)).map((wrong) => ({ ...wrong, node: step.node })),
    );
    if (this.hasTimers && !this.reference.canFire) {
      const call = this.case.firing(this.senders[0]);
      attempts.push({ call, errors: ["NothingDue"], node: "the timer" });
    }
    const met = await this.contract.refusals(attempts.map(({ call }) => call));
    const surprises = attempts.flatMap(({ node, errors }, at) =>
      errors.includes(met[at]) ? [] : [`${node}: ${met[at]} in place of ${errors}`],
    );
    assert.deepEqual(surprises, []);
    return attempts.length;
  }

  async compareViews() {
    const { id, tuple, interface: described } = this.case;
    const enabled = this.enabled;
    /** @type {[[string, ...unknown[]], unknown][]} */
    const expected = [
      [["status", id], this.reference.isFinished ? FINISHED : RUNNING],
      [["enabledSteps", id], enabled.map((step) => step.number).sort((a, b) => a - b)],
    ];
    for (const { id: object, getter, storage, dataType } of described.objects) {
      const blank = storage === "digest" ? [zeroHash, zeroAddress, 0] : BLANK[dataType];
      expected.push([[getter, id], this.reference.data.get(object) ?? blank]);
    }
    const { nextTimer, timers, runs, held, credit } = this.reference;
    if (this.hasTimers) {
      const first = nextTimer ? this.project.step(nextTimer.id).number : 0;
      expected.push([
        ["nextTimer", id],
        [first, BigInt(timers.get(nextTimer) ?? 0)],
      ]);
    }
    for (const [node, due] of timers) {
      const view = ["timerOf", id, this.project.step(node.id).number];
      expected.push([/** @type {[string, ...unknown[]]} */ (view), [runs.get(node), BigInt(due)]]);
    }
    described.deposits?.forEach((deposit, position) => {
      expected.push([["held", id, position], (held.get(deposit) ?? 0n) * this.unit]);
    });
    for (const { actor } of described.deposits ? described.parties : []) {
      const due = (credit.get(actor) ?? 0n) * this.unit;
      expected.push([["credit", id, this.case.addressOf(actor)], due]);
    }
    // Only the step before an enabled one could be mistaken for the start of an open task.
    for (const step of enabled.slice(0, 4)) {
      const own = this.case.addressOf(step.actor);
      const other = this.senders.find((sender) => sender !== own);
      expected.push([["isOpen", tuple, step.number - 1, own], step.kind === "end"]);
      expected.push([["isOpen", tuple, step.number - 1, other], false]);
      expected.push([["isOpen", tuple, step.number, own], false]);
    }
    const found = await this.contract.readAll(expected.map(([view]) => view));
    assert.deepEqual(
      expected.map(([view], at) => [view, found[at]]),
      expected,
    );
  }

  /** @param {{ eventName: string, args: any }[]} events */
  #compareEvents(events) {
    const { steps } = this.case.interface;
    const started = events.filter(({ eventName }) => eventName === "TimerStarted");
    assert.deepEqual(
      started.map(({ args }) => `${steps[args.step].node} ${args.run} ${args.due}`).sort(),
      this.reference.started
        .splice(0)
        .map(({ node, run, due }) => `${node} ${run} ${due}`)
        .sort(),
    );
    for (const { eventName, args } of events) {
      assert.equal(args.caseId, this.case.id);
      if (!["Completed", "Decided"].includes(eventName)) continue;
      const outcome = steps[args.step].decision?.outcomes[args.outcome];
      this.announced.set(args.step, [...(this.announced.get(args.step) ?? []), outcome]);
    }
    for (const { node, announcedBy, decision } of steps) {
      if (announcedBy === null) continue;
      const told = (this.announced.get(announcedBy) ?? []).map((it) => (decision ? it : undefined));
      assert.deepEqual(told, this.reference.completions.get(node) ?? [], `completions of ${node}`);
    }
  }

  /**
   * @param {Step} step
   * @param {Argument[]} carriers
   * @param {unknown[]} values
   */
  #effects(step, carriers, values) {
    /** @type {import("./reference.js").Effects} */
    const effects = { writes: new Map() };
    const party = this.case.interface.parties.findIndex(({ actor }) => actor === step.actor);
    carriers.forEach(({ value: carried }, at) => {
      if (carried === "outcome") effects.outcome = step.decision?.outcomes[Number(values[at])];
      else if (carried.data) effects.writes.set(carried.data, values[at]);
      else
        effects.writes.set(String(carried.hash), [values[at], this.case.addresses[party], party]);
    });
    return effects;
  }
}
