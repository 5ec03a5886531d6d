// Runs interleaved cases on a contract, and holds every state against the reference.

import assert from "node:assert/strict";
import { toHex, zeroAddress, zeroHash } from "viem";
import { accounts, Deployed } from "./chain.js";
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

/**
 * Compiles and deploys a project, with drawing hooks where it needs any, and plays cases to their end.
 * The first two have the same parties; the third has the first's salt, and the parties in other roles.
 * @param {Project} project
 * @param {{ cases?: number, probeEvery?: number }} [options] Big models may try wrong calls less often.
 * @returns How many steps were taken, and how many wrong calls were refused.
 */
export async function play(project, { cases = 3, probeEvery = 1 } = {}) {
  const { steps, fingerprint, parties } = project.interface;
  const needsHooks = steps.some((step) => step.hook?.required);
  if (needsHooks) project.addContract("Drawing", drawingHooks(steps));
  const contract = await Deployed.from(
    needsHooks ? compile(project.folder).Drawing : project.build(),
  );
  assert.equal(await contract.read("fingerprint"), `0x${fingerprint}`);

  const [process, everyone] = [await onChainModel(project.model), await accounts()];
  const rotated = [...everyone.slice(1, parties.length + 1), everyone[0]];
  const runs = Array.from({ length: cases }, (_, position) => {
    const salt = toHex(position % 2, { size: 16 });
    const instance = new Case(project.interface, salt, position < 2 ? everyone : rotated);
    return new Run(project, contract, instance, process, everyone.slice(0, parties.length + 1));
  });
  for (const run of runs) await run.open();

  const tally = { steps: 0, refused: 0 };
  for (let live = runs; (live = live.filter((run) => !run.reference.isFinished)).length > 0;) {
    const drawn = draw(`0x${fingerprint.padStart(64, "0")}`, 0, tally.steps);
    const run = live[Number((drawn >> 200n) % BigInt(live.length))];
    if (tally.steps % probeEvery === 0) tally.refused += await run.probe();
    await run.advance(drawn);
    tally.steps += 1;
    if (tally.steps % probeEvery === 0) await Promise.all(runs.map((each) => each.compareViews()));
  }
  for (const run of runs) {
    await run.compareViews();
    tally.refused += await run.probe();
    assert.equal(await contract.refusal(run.case.opening()), "CaseExists");
  }
  return tally;
}

/** One case, on the chain and in the reference. */
class Run {
  /** @type {Map<number, (string | undefined)[]>} The outcomes in each step's events. */
  announced = new Map();

  /**
   * @param {Project} project
   * @param {Deployed} contract
   * @param {Case} instance
   * @param {any} process
   * @param {Hex[]} senders Every party, and an outsider.
   */
  constructor(project, contract, instance, process, senders) {
    this.project = project;
    this.contract = contract;
    this.case = instance;
    this.senders = senders;
    const called = project.interface.steps.filter((step) => step.call);
    /** A well-formed call of every step. */
    this.samples = new Map(
      called.map((step) => [
        step,
        instance.performing(step, valuesFor(step, step.call?.arguments ?? [], 5n)),
      ]),
    );
    this.reference = new Reference(process, (task, round) => {
      const step = project.step(task.id);
      const results = step.hook?.results ?? [];
      return this.#effects(
        step,
        results,
        valuesFor(step, results, draw(instance.id, step.number, round)),
      );
    });
  }

  get enabled() {
    return this.reference.enabled.map((task) => this.project.step(task.id));
  }

  async open() {
    const { contract, case: instance } = this;
    const early = await contract.refusals([...this.samples.values()]);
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

  /** Takes one of the enabled steps. @param {bigint} drawn */
  async advance(drawn) {
    const { enabled } = this.reference;
    const task = enabled[Number((drawn >> 100n) % BigInt(enabled.length))];
    const step = this.project.step(task.id);
    const wanted = step.call?.arguments ?? [];
    const values = valuesFor(step, wanted, drawn);
    const { events } = await this.contract.send(this.case.performing(step, values));
    this.reference.perform(task, this.#effects(step, wanted, values));
    this.#compareEvents(events);
  }

  /** Tries each step that is not enabled, and each wrong sender for those that are. */
  async probe() {
    const enabled = new Set(this.enabled);
    const attempts = [...this.samples].flatMap(([step, call]) => {
      if (!enabled.has(step)) return [{ step, call, error: "NotEnabled" }];
      const wrong = this.senders.filter((sender) => sender !== call.from);
      return wrong.map((from) => ({ step, call: { ...call, from }, error: "WrongSender" }));
    });
    const errors = await this.contract.refusals(attempts.map(({ call }) => call));
    assert.deepEqual(
      attempts.map(({ step }, at) => `${step.node}: ${errors[at]}`),
      attempts.map(({ step, error }) => `${step.node}: ${error}`),
    );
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

  /** @param {{ args: any }[]} events */
  #compareEvents(events) {
    const { steps } = this.case.interface;
    for (const { args } of events) {
      assert.equal(args.caseId, this.case.id);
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
