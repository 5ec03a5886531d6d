import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { keccak256, stringToHex, toHex } from "viem";
import { PATIENCE_MS, until } from "./children.js";
import { GlobalModel, GlobalRun, ub } from "./global-run.js";
import { asVariables } from "./participant.js";
import { People } from "./people.js";
import { Timekeeper } from "./timekeeper.js";

/** Engines have no long poll for user tasks. */
const LOOK_MS = 70;

/** What blank hooks write for a task of the chain. */
const BLANK = { string: "", json: "", integer: 0, boolean: false };

/**
 * Every connector fires a timer, and all but one in vain. A withdrawal completes no step either.
 * @param {string} [functionName]
 */
const isBesideSteps = (functionName) => ["fireTimer", "withdraw"].includes(`${functionName}`);

/**
 * @typedef {object} Case
 * @property {string} id
 * @property {GlobalRun} run
 * @property {People} people
 * @property {Set<string>} started The tracked tasks whose start is on the chain.
 * @property {Map<string, { written: Record<string, unknown>, outcome?: string }>} entered
 *   What people have entered for tasks whose end the chain has yet to record.
 * @property {import("./timekeeper.js").Stall} [stall] Until its frame has been interrupted.
 * @property {string} [withheld] The engine's id of that stall's task, once it is offered.
 */

/**
 * Does the user tasks of some cases, and holds all that engines and chain do against the global
 * model. Emits `step` with each thing that happens, `money` with each event that moves some, `silent` with
 * the participant who leaves a task undone, and `look` between looks.
 */
export class Play extends EventEmitter {
  /** @type {Map<string, Case>} */
  cases = new Map();
  /** @type {Record<string, (run: GlobalRun) => unknown>} What to write in place of a made-up value. */
  script = {};
  /** @type {(import("./timekeeper.js").Stall | undefined)[]} For each case, in the order of opening. */
  stalls = [];
  /** @type {Set<string>} The actors who are switched off, so that their instances cannot end. */
  absent = new Set();
  lastStep = Date.now();
  /** @type {{ storage: string, value: unknown }[]} */
  #written = [];
  /** @type {Map<string, string>} */
  #caseOfInstance = new Map();
  #nextBlock = 0;
  #signedSteps = 0;

  /**
   * @param {import("./network.js").Network} network
   * @param {GlobalModel} model
   */
  constructor(network, model) {
    super();
    this.network = network;
    this.model = model;
    this.time = new Timekeeper(network, model, (step) => this.#happened(step));
    this.starter = network.by[ub(model.startOf(model.process), "actor")] ?? network.participants[0];
  }

  /** @param {import("./network.js").Network} network */
  static async of(network) {
    return new this(network, await GlobalModel.read(network.model));
  }

  /**
   * Plays until so many cases have finished, and checks what is left.
   * @param {number} count
   */
  async finish(count) {
    this.lastStep = Date.now();
    const finished = () => [...this.cases.values()].filter(({ run }) => run.isFinished).length;
    while (finished() < count) {
      await this.#look();
      this.emit("look");
      const open = [...this.cases.values()].map(({ run }) => [...run.enabled].join("+"));
      assert.ok(Date.now() - this.lastStep < PATIENCE_MS, `stuck before ${open}`);
      await sleep(LOOK_MS);
    }
    this.emit("finished");
    await this.#checkEngines();
    assert.equal(this.cases.size, count);
    if (this.network.contract) await this.#checkChain();
  }

  /** @param {string} id */
  #case(id) {
    const known = this.cases.get(id);
    if (known) return known;
    const run = new GlobalRun(this.model);
    /** @type {Case} */
    const added = {
      id,
      run,
      people: new People(run, this.cases.size),
      started: new Set(),
      entered: new Map(),
      stall: this.stalls[this.cases.size],
    };
    this.cases.set(id, added);
    return added;
  }

  /** The chain is read after the engines, so it has all that came before their tasks. */
  async #look() {
    const { participants } = this.network;
    const lists = await Promise.all(participants.map((it) => this.#tasksOf(it)));
    for (const event of await this.network.events(this.#nextBlock)) {
      this.#nextBlock = Number(event.blockNumber) + 1;
      this.#onChain(event);
    }
    const offers = lists.flat().filter(({ id }) => !this.time.voidTasks.has(id));
    const places = offers.map(({ played, task }) => `${played.id} ${task.id}`);
    assert.equal(new Set(places).size, places.length, `a task is offered twice: ${places}`);
    for (const { participant, played, task } of offers) {
      played.run.allows(task, "was offered");
      assert.equal(participant.actor, ub(task, "actor"));
      assert.ok(!played.entered.has(task.id), `${task.id} is offered again`);
      assert.equal(
        played.started.has(task.id),
        ub(task, "exec") === "tracked",
        `the start of ${task.id}`,
      );
    }
    for (const { participant, played, task, id } of offers) {
      if (task.id !== played.stall?.task || played.withheld) continue;
      played.withheld = id;
      this.emit("silent", participant, task);
    }
    const wanted = offers.filter(({ played, id }) => id !== played.withheld);
    // One task a case, so that one that comes too early has the time to show.
    for (const offer of new Map(wanted.map((offer) => [offer.played, offer])).values()) {
      await this.#perform(offer.participant, offer.played, offer.task, offer.id);
    }
    for (const played of this.cases.values()) await this.time.inEngines(played);
    await this.skipTime(this.#nextBlock);
  }

  /**
   * @protected
   * @param {number} unread The first block whose events the cases have not been told.
   */
  skipTime(unread) {
    return this.time.onChain([...this.cases.values()], unread);
  }

  /** @param {import("./participant.js").Participant} participant */
  async #tasksOf(participant) {
    const { engine, connector, actor } = participant;
    assert.ok(!connector.status, `the connector of ${actor} has failed`);
    assert.doesNotMatch(connector.stderr, /raised an incident/);
    const offers = [];
    for (const { id, processInstanceId, taskDefinitionKey } of await engine.get("task")) {
      const caseId =
        this.#caseOfInstance.get(processInstanceId) ??
        (await engine.get(`process-instance/${processInstanceId}`)).businessKey;
      this.#caseOfInstance.set(processInstanceId, caseId);
      const task = this.model.nodes.get(taskDefinitionKey.replace(/_form$/, ""));
      offers.push({ participant, played: this.#case(caseId), task, id });
    }
    return offers;
  }

  /**
   * @param {import("./participant.js").Participant} participant
   * @param {Case} played
   * @param {any} task
   * @param {string} taskId
   */
  async #perform(participant, { run, people, entered }, task, taskId) {
    const exec = ub(task, "exec") ?? "offChain";
    const read = this.model.readBy(task);
    const variables = read.length > 0 ? await participant.variables(taskId) : {};
    for (const { id } of read)
      assert.equal(variables[id], run.values[id], `${task.id} reads ${id}`);

    /** @type {Record<string, unknown>} */
    const written = {};
    for (const object of this.model.writtenBy(task)) {
      written[object.id] = this.script[object.id]?.(run) ?? people.write(task, object);
      this.#written.push({
        storage: ub(object, "storage") ?? "offChain",
        value: written[object.id],
      });
    }
    const outcome = ub(task, "decision") && people.decide(task);
    const values = { ...written, ...(outcome && { [`${ub(task, "decision")}_outcome`]: outcome }) };
    await participant.engine.post(`task/${taskId}/submit-form`, { variables: asVariables(values) });
    const seen = Object.fromEntries(read.map(({ id }) => [id, variables[id]]));
    this.#happened({
      where: "engine",
      actor: participant.actor,
      name: task.name,
      read: seen,
      written,
      outcome,
    });
    if (exec === "offChain") run.complete(task, written, outcome);
    else entered.set(task.id, { written, outcome });
  }

  /** @param {any} event */
  #onChain({ eventName, args }) {
    if (eventName === "Opened") {
      this.#case(args.caseId);
      return this.#happened({ where: "chain", actor: this.starter.actor, name: "Open the case" });
    }
    if ("value" in args) return void this.emit("money", eventName, args);
    if (!["Completed", "Decided"].includes(eventName)) return;
    const step = this.network.contract?.interface.steps[args.step];
    if (["frame", "wait"].includes(step.kind))
      return this.#timerEnded(this.#case(args.caseId), step, step.decision?.outcomes[args.outcome]);
    if (!["task", "start", "end", "oracle"].includes(step.kind)) return;
    const { run, started, entered } = this.#case(args.caseId);
    const task = this.model.nodes.get(step.trackedTask ?? step.node);
    const outcome = step.decision?.outcomes[args.outcome];
    if (step.call) this.#signedSteps++;
    this.#happened({ where: "chain", actor: step.actor, name: step.name, outcome });
    if (step.kind === "start") {
      run.allows(task, "was started");
      started.add(task.id);
    } else if (step.kind !== "oracle") {
      const [answer, computed] = [entered.get(task.id), run.computedOutcome(task)];
      const objects = this.model.writtenBy(task);
      const needsPerson = step.kind === "end" ? !computed : step.call?.arguments.length > 0;
      assert.equal(
        answer !== undefined,
        needsPerson,
        `${task.id} is done on the chain and by a person`,
      );
      assert.equal(outcome, computed ?? answer?.outcome ?? outcome, `the outcome of ${task.id}`);
      const blanks = objects.map((it) => [
        it.id,
        BLANK[/** @type {keyof typeof BLANK} */ (ub(it, "type") ?? "string")],
      ]);
      started.delete(task.id);
      entered.delete(task.id);
      run.complete(task, answer?.written ?? Object.fromEntries(blanks), outcome);
    }
  }

  /**
   * @param {Case} played
   * @param {any} step The contract's, of a frame or a wait.
   * @param {string} [outcome]
   */
  #timerEnded(played, step, outcome) {
    if (outcome === "done") return;
    this.#happened({ where: "chain", actor: "chain", name: step.name, outcome });
    if (step.kind === "wait") played.run.complete(this.model.nodes.get(step.node), {});
    else this.time.interrupted(played, this.time.eventOf(step.decision.id));
  }

  /** @param {object} step */
  #happened(step) {
    this.lastStep = Date.now();
    this.emit("step", step);
  }

  /** Every instance has ended properly, and did each task as often as the global model did. */
  async #checkEngines() {
    const participants = this.network.participants.filter(({ actor }) => !this.absent.has(actor));
    const expected = (/** @type {Case} */ { run }, /** @type {string} */ actor) =>
      run.done.filter((id) => ub(this.model.nodes.get(id), "actor") === actor);
    // Two quiet looks, since the end of one instance may start another that has no task.
    for (let looks = 0; looks < 2; looks++) {
      for (const { engine, actor } of participants) {
        await until(`the instances of ${actor} have ended`, async () => {
          const all = await engine.get("history/process-instance");
          const has = (/** @type {Case} */ { id }) =>
            all.some((/** @type {any} */ it) => it.businessKey === id);
          const isComplete = [...this.cases.values()].every(
            (it) => has(it) || expected(it, actor).length === 0,
          );
          if (isComplete && all.every((/** @type {any} */ it) => it.endTime)) return true;
          await this.#look();
        });
      }
    }
    await this.#look();
    for (const { engine, actor } of participants) {
      /** @type {any[][]} */
      const [instances, activities] = [
        await engine.get("history/process-instance"),
        await engine.get("history/activity-instance"),
      ];
      assert.deepEqual(await engine.get("incident"), []);
      const inEngine = (/** @type {string} */ id) => {
        const node = this.model.nodes.get(id);
        return node?.$instanceOf("bpmn:Task") && ub(node, "exec") !== "onChain";
      };
      for (const played of this.cases.values()) {
        const [instance, ...others] = instances.filter(
          ({ businessKey }) => businessKey === played.id,
        );
        assert.deepEqual(others, [], `${actor} has several instances of a case`);
        const own = activities.filter(
          ({ processInstanceId, canceled }) => processInstanceId === instance?.id && !canceled,
        );
        const ids = own.map(({ activityId }) => activityId).filter(inEngine);
        assert.deepEqual(ids.sort(), expected(played, actor).filter(inEngine).sort());
      }
    }
  }

  /** All that was paid in has been paid out, and all who are present have fetched their share. */
  async #checkMoney() {
    const { network } = this;
    await until("every credit is fetched", async () => {
      await this.#look();
      const money = (await network.events()).filter(({ args }) => "value" in args);
      /** @type {(name: string, counts?: (actor: string) => boolean) => bigint} */
      const total = (name, counts = () => true) =>
        money
          .filter(
            ({ eventName, args }) =>
              eventName === name && counts(`${network.actorAt(args.account)}`),
          )
          .reduce((sum, { args }) => sum + args.value, 0n);
      assert.equal(total("PaidOut"), total("PaidIn"));
      return total("Withdrawn") === total("PaidOut", (actor) => !this.absent.has(actor));
    });
    await this.#look();
  }

  /** The contract holds the last values, no transaction was wasted, and none gave a secret away. */
  async #checkChain() {
    const { network } = this;
    for (const { id, run } of this.cases.values()) {
      for (const object of network.contract?.interface.objects ?? []) {
        if (object.storage !== "onChain" || !(object.id in run.values)) continue;
        assert.equal(
          `${await network.view(object.getter, id)}`,
          `${run.values[object.id]}`,
          object.id,
        );
      }
    }
    if (network.contract?.interface.deposits?.length > 0) await this.#checkMoney();
    const written = this.#written.filter(({ value }) => typeof value !== "boolean");
    await this.checkTransactions(this.#signedSteps + this.cases.size, written);
  }

  /**
   * @protected
   * @param {number} count How many have opened a case or completed a step.
   * @param {{ storage: string, value: unknown }[]} written
   */
  async checkTransactions(count, written) {
    const { network } = this;
    const transactions = await network.transactions();
    const effective = new Set((await network.events()).map((event) => event.transactionHash));
    const steps = transactions.filter((it) => !isBesideSteps(network.functionOf(it)));
    const idle = steps.filter(({ hash }) => !effective.has(hash));
    assert.equal(steps.length - idle.length, count);
    for (const { hash, gas } of idle) {
      // A parallel branch can make a step dearer than its estimate. A repeat would revert at once.
      const { gasUsed } = await network.lab.rpc("eth_getTransactionReceipt", hash);
      assert.ok(Number(gasUsed) > 0.95 * Number(gas), `the transaction ${hash} did nothing`);
    }
    const sent = transactions.map(({ input }) => input).join();
    for (const { storage, value } of written) {
      const encoded =
        typeof value === "number" ? toHex(value, { size: 32 }) : stringToHex(`${value}`);
      assert.equal(
        sent.includes(encoded.slice(2)),
        storage === "onChain",
        `${value} in a transaction`,
      );
      assert.ok(
        !sent.includes(keccak256(stringToHex(`${value}`)).slice(2)),
        `the bare hash of ${value}`,
      );
    }
  }
}
