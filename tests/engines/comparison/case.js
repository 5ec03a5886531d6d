// Plays the people and workers of one case, in the same way for an original and for its export.
import { PATIENCE_MS, until } from "../lab/children.js";
import { asVariables } from "../lab/participant.js";
import { occur } from "./events.js";
import { historyOf, shown } from "./history.js";
import { openInstances, openWork } from "./lookout.js";
import { inTurn } from "./turns.js";

/** For how long nothing more must happen in a case that looks as if it were over. */
const SETTLE_MS = 1000;

/** The same if steps are missing: no instance runs while the message that starts one is under way. */
const LAST_MESSAGE_MS = 30_000;

/** How many looks for work there are to one for the case's end. */
const LOOKS_FOR_WORK = 4;

/**
 * @typedef {object} Inputs
 * @property {Record<string, unknown>} [start] The variables that the case starts with.
 * @property {Record<string, Record<string, unknown>[]>} [answers] By task: what its person or
 *   worker enters, each time that it comes up. After the last comes the first again.
 * @property {Record<string, unknown>} [startForm] What is entered in the start event's form.
 * @property {Occurrence[]} [events] What happens to the case from outside, in this order.
 *
 * @typedef {object} Ending
 * @property {"ends" | "fails" | "waits for ever" | "is given up"} how
 * @property {string} [why]
 *
 * @typedef {Map<string, Record<string, unknown>[]>} Views By task: what it showed, each time.
 *
 * @typedef {import("./history.js").History & { inputs: Inputs, ending: Ending, views: Views }} Run
 * @typedef {import("./events.js").Occurrence} Occurrence
 * @typedef {import("./lookout.js").Work} Work
 */

export class Case {
  /** @type {Views} */
  #views = new Map();
  /** @type {Set<string>} A look may have begun before its task was done. */
  #taken = new Set();
  /** @type {string | undefined} Why an engine did not let a task be completed. */
  #refusal;
  /** @type {Occurrence[]} */
  #coming;

  /**
   * @param {import("./original.js").Original} original
   * @param {import("./history.js").Host[]} hosts
   * @param {string} id
   * @param {Inputs} inputs
   */
  constructor(original, hosts, id, inputs) {
    this.original = original;
    this.hosts = hosts;
    this.id = id;
    this.inputs = inputs;
    this.#coming = [...(inputs.events ?? [])];
  }

  /**
   * Plays the case as far as it goes, and removes what is left of it.
   * @param {Run} [expected] The original's run. It says only how long to wait and when to give up.
   * @returns {Promise<Run>}
   */
  async play(expected) {
    try {
      const ending = await this.#playOut(expected);
      if (ending.how === "ends" && this.#coming.length > 0) {
        throw new Error(`the case has ended before the event ${this.#coming[0].event}`);
      }
      const history = await historyOf(this.original, this.hosts, this.id);
      return { ...history, inputs: this.inputs, ending, views: this.#views };
    } finally {
      await this.#remove();
    }
  }

  async #remove() {
    for (const { engine, id } of await this.#own(openInstances)) {
      const quietly = "skipCustomListeners=true&skipIoMappings=true&failIfNotExists=false";
      await engine.request("DELETE", `process-instance/${id}?${quietly}`);
    }
  }

  /**
   * @param {Run} [expected]
   * @returns {Promise<Ending>}
   */
  async #playOut(expected) {
    let [lastWork, overSince] = [Date.now(), Infinity];
    for (let idleLooks = 1; ; idleLooks++) {
      const work = await this.#nextWork();
      if (work?.node === `${this.original.start.id}_form`) {
        // Nobody can open a start form where a connector starts the case, so it is a first task.
        await this.#complete(work, this.inputs.startForm ?? {});
      } else if (work) {
        const { node, waitsFor, task } = work;
        if (expected && this.#timesDone(node) >= (expected.views.get(node)?.length ?? 0)) {
          const why = `“${task.name ?? task.topicName ?? node}” (${node}) waits for a ${waitsFor}`;
          return { how: "is given up", why: `${why}, unlike in the original` };
        }
        await this.#perform(work);
        [lastWork, overSince, idleLooks] = [Date.now(), Infinity, 0];
      } else if (this.#coming[0] && !this.#coming[0].during && (await this.#letOccur())) {
        [lastWork, overSince, idleLooks] = [Date.now(), Infinity, 0];
      } else if (idleLooks % LOOKS_FOR_WORK === 0) {
        const ending = await this.#ending();
        if (Date.now() - lastWork > PATIENCE_MS) return ending ?? { how: "waits for ever" };
        overSince = ending ? Math.min(overSince, Date.now()) : Infinity;
        if (!ending || Date.now() - overSince < SETTLE_MS) continue;
        if (!expected || (ending.how === "fails" && expected.ending.how !== "fails")) return ending;
        if (Date.now() - overSince > LAST_MESSAGE_MS) return ending;
        const { steps } = await historyOf(this.original, this.hosts, this.id);
        if (steps.length >= expected.steps.length) return ending;
      }
    }
  }

  /**
   * @template {{ caseId: string }} T
   * @param {(engine: import("../lab/host.js").Engine) => Promise<T[]>} look
   */
  async #own(look) {
    const all = await Promise.all(this.hosts.map(({ engine }) => look(engine)));
    return all.flat().filter(({ caseId }) => caseId === this.id);
  }

  /** One task a look, so that one that comes too early has the time to show. */
  async #nextWork() {
    const open = (await this.#own(openWork)).filter(({ task }) => !this.#taken.has(task.id));
    return open.at(this.#taken.size % open.length);
  }

  /** @returns {Promise<Ending | undefined>} */
  async #ending() {
    const instances = await this.#own(openInstances);
    const incident = instances.find((instance) => instance.incident)?.incident;
    const why =
      this.#refusal ?? (incident && `${incident.activityId}: ${incident.incidentMessage}`);
    if (why) return { how: "fails", why };
    return instances.length === 0 ? { how: "ends" } : undefined;
  }

  /** @param {string} node */
  #timesDone(node) {
    return this.#views.get(node)?.length ?? 0;
  }

  /** @param {Work} work */
  async #perform(work) {
    const { engine, waitsFor, node, task } = work;
    const occurrence = this.#coming[0]?.during === node ? this.#coming[0] : undefined;
    const letOccur = () => until(`${occurrence?.event} is awaited`, () => this.#letOccur());
    if (occurrence?.besides) return letOccur();
    const answers = this.inputs.answers?.[node] ?? [{}];
    const answer = answers[this.#timesDone(node) % answers.length];
    const view = waitsFor === "person" ? await this.#open(work) : await this.#fetch(work);
    this.#views.set(node, [...(this.#views.get(node) ?? []), { waitsFor, ...view }]);
    if (!occurrence) return this.#complete(work, answer);
    // A member's engine hears of the interruption late, and its task stays open until then.
    this.#taken.add(task.id);
    if (!occurrence.error) return letOccur();
    this.#coming.shift();
    const failure = { workerId: this.id, errorCode: occurrence.error };
    return engine.post(`external-task/${task.id}/bpmnError`, failure);
  }

  /** Makes the next event happen, if an engine waits for it. */
  async #letOccur() {
    const hasOccurred = await occur(await this.#own(openInstances), this.#coming[0]);
    if (hasOccurred) this.#coming.shift();
    return hasOccurred;
  }

  /**
   * @param {Work} work
   * @param {Record<string, unknown>} answer
   * @returns {Promise<void>}
   */
  async #complete(work, answer) {
    const { engine, waitsFor, node, task } = work;
    const variables = asVariables(answer);
    this.#taken.add(task.id);
    const done =
      waitsFor === "person"
        ? inTurn(node, () => engine.post(`task/${task.id}/submit-form`, { variables }))
        : engine.post(`external-task/${task.id}/complete`, { workerId: this.id, variables });
    await done.catch((error) => {
      if (!/ gave [45]\d\d: /.test(error.message)) throw error;
      // It met a job of a parallel branch, and anybody would just try again.
      if (error.message.includes("ENGINE-03005")) return this.#complete(work, answer);
      this.#refusal ??= `${node}: ${error.message}`;
    });
  }

  /**
   * What a person sees of a user task.
   * @param {Work} work
   */
  async #open({ engine, node, task }) {
    const { name, description, assignee, priority, formKey } = task;
    const values = await this.#values(node, () =>
      inTurn(node, () => engine.get(`task/${task.id}/form-variables?deserializeValues=false`)),
    );
    // A task without a form of its own may get one.
    return { name, description, assignee, priority, ...(formKey && { formKey }), ...values };
  }

  /**
   * What a worker gets with an external task.
   * @param {Work} work
   */
  async #fetch({ engine, node, task }) {
    const topics = [{ topicName: task.topicName, businessKey: this.id, lockDuration: PATIENCE_MS }];
    /** @type {any[]} */
    const fetched = await engine.post("external-task/fetchAndLock", {
      workerId: this.id,
      maxTasks: 100,
      topics,
    });
    for (const { id } of fetched.filter(({ id }) => id !== task.id)) {
      await engine.post(`external-task/${id}/unlock`);
    }
    const { variables } = fetched.find(({ id }) => id === task.id);
    return { topic: task.topicName, ...(await this.#values(node, async () => variables)) };
  }

  /**
   * @param {string} node
   * @param {() => Promise<any>} read
   */
  async #values(node, read) {
    const names = this.original.shownBy(node);
    const variables = names.length > 0 ? await read() : {};
    return Object.fromEntries(names.map((name) => [`variable ${name}`, shown(variables[name])]));
  }
}
