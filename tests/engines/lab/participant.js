import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { binary } from "../../support/index.js";
import { Child, until } from "./children.js";
import { Relay } from "./relay.js";

/** @typedef {Record<string, Record<string, string | number | undefined>>} Settings By table and key. */

/** One organisation: its engine, its key and its connector. */
export class Participant {
  key = generatePrivateKey();
  account = privateKeyToAccount(this.key);
  /** @type {Record<string, string>} */
  env = { UNBRAID_KEY: this.key };
  /** @type {Settings} What the exported template is filled in with. */
  settings = {};
  /** @type {Child[]} Every run of its connector, the present one last. */
  runs = [];

  /**
   * @param {string} actor
   * @param {string} folder The export's `connector` folder.
   * @param {import("./host.js").HostedEngine} engine
   * @param {Relay} door Where its peers reach it.
   */
  constructor(actor, folder, engine, door) {
    this.actor = actor;
    this.engine = engine;
    this.door = door;
    this.template = join(folder, `${actor}.toml`);
    this.config = join(folder, `${actor}.filled.toml`);
    this.database = join(folder, `${actor}.sqlite`);
  }

  /**
   * Changes settings, for commands from now on. `undefined` removes one.
   * @param {Settings} settings
   */
  configure(settings) {
    for (const [table, values] of Object.entries(settings)) {
      this.settings[table] = { ...this.settings[table], ...values };
    }
    const tables = readFileSync(this.template, "utf8").split(/^(?=\[)/m);
    const filled = tables.map((text) => {
      const values = this.settings[/^\[(.*)\]/.exec(text)?.[1] ?? ""] ?? {};
      const kept = text.split("\n").filter((line) => !(line.split(" = ")[0] in values));
      const set = Object.entries(values).filter(([, value]) => value !== undefined);
      return [...kept, ...set.map(([key, value]) => `${key} = ${JSON.stringify(value)}`), ""];
    });
    writeFileSync(this.config, filled.flat().join("\n"));
  }

  /**
   * Saves the plan that it runs by, and has it run from that file in place of the model.
   * @param {(text: string) => string} [edit]
   * @returns {Promise<any>}
   */
  async usePlan(edit = (text) => text) {
    const [plan, text] = [`${this.actor}.plan.json`, edit(await this.command("plan"))];
    writeFileSync(join(dirname(this.config), plan), text);
    this.configure({ "": { model: undefined, plan } });
    return JSON.parse(text);
  }

  /**
   * Starts `unbraid connect`.
   * @param {string[]} args
   */
  spawn(...args) {
    return new Child(binary, ["connect", "--config", this.config, ...args], this.env);
  }

  /**
   * Runs `unbraid connect`, which must succeed, and returns its standard output.
   * @param {string[]} args
   */
  async command(...args) {
    const { status, stdout, stderr } = await this.spawn(...args).ended;
    if (status !== 0) throw new Error(`${this.actor}: connect ${args.join(" ")}: ${stderr}`);
    return stdout.trim();
  }

  /**
   * Runs `unbraid connect`, which must exit with status 1, and returns its standard error.
   * @param {string[]} args
   */
  async refusal(...args) {
    const { status, stderr } = await this.spawn(...args).ended;
    if (status !== 1) throw new Error(`connect ${args.join(" ")} exited with ${status}: ${stderr}`);
    return stderr;
  }

  /**
   * @param {string} caseId
   * @returns {Promise<any>}
   */
  async status(caseId) {
    return JSON.parse(await this.command("status", caseId, "--format", "json"));
  }

  /**
   * Waits until its connector knows a case, and returns the ids of all that it knows.
   * @param {string} caseId
   */
  joined(caseId) {
    return until(`${this.actor} has joined the case`, async () => {
      /** @type {{ case: string }[]} */
      const listed = JSON.parse(await this.command("status", "--format", "json"));
      const ids = listed.map((status) => status.case);
      return ids.includes(caseId) && ids;
    });
  }

  /** Its connector's present run. */
  get connector() {
    return this.runs[this.runs.length - 1];
  }

  get log() {
    return this.runs.map((run) => run.stderr).join("");
  }

  /** Starts its connector, and waits until that listens. */
  async start() {
    this.runs.push(this.spawn("run"));
    const [, port] = await this.connector.prints(/is listening on 127\.0\.0\.1:(\d+)\s/);
    this.door.lead(Number(port));
  }

  /** Ends its connector with SIGKILL. */
  async kill() {
    // Another program may get the port.
    this.door.lead();
    await this.connector?.stop();
  }

  /** @param {Settings} [settings] */
  async restart(settings = {}) {
    await this.kill();
    this.configure(settings);
    await this.start();
  }

  /**
   * Waits for a user task of a case.
   * @param {string} caseId
   * @param {string} task
   */
  task(caseId, task) {
    const query = { processInstanceBusinessKey: caseId, taskDefinitionKey: task };
    return until(
      `${this.actor} has ${task}`,
      async () => (await this.engine.post("task", query))[0],
    );
  }

  /**
   * Waits for a user task, and completes it without its form. Returns the variables it had.
   * @param {string} caseId
   * @param {string} task
   * @param {Record<string, unknown>} [values]
   */
  async complete(caseId, task, values = {}) {
    const { id } = await this.task(caseId, task);
    const had = await this.variables(id);
    await this.engine.post(`task/${id}/complete`, { variables: asVariables(values) });
    return had;
  }

  /**
   * @param {string} taskId
   * @returns {Promise<Record<string, unknown>>}
   */
  async variables(taskId) {
    const variables = Object.entries(await this.engine.get(`task/${taskId}/variables`));
    /** @param {any} variable */
    const plain = ({ type, value }) =>
      type === "Bytes" ? `${Buffer.from(value, "base64")}` : value;
    return Object.fromEntries(variables.map(([name, variable]) => [name, plain(variable)]));
  }

  /**
   * Fires a timer ahead of its time, or sends the message or signal that an event waits for.
   * Returns false if the instance does not wait for it.
   * @param {string} caseId
   * @param {string} event
   */
  async tryToFire(caseId, event) {
    const { engine } = this;
    const [instance] = await engine.get(`process-instance?businessKey=${caseId}`);
    if (!instance) return false;
    const query = `processInstanceId=${instance.id}&activityId=${event}`;
    const [job] = await engine.get(`job?timers=true&${query}`);
    const [awaited] = job ? [] : await engine.get(`event-subscription?${query}`);
    try {
      if (job) await engine.post(`job/${job.id}/execute`);
      else if (!awaited) return false;
      else if (awaited.eventType === "signal")
        await engine.post("signal", { name: awaited.eventName, executionId: awaited.executionId });
      else await engine.post("message", { messageName: awaited.eventName, businessKey: caseId });
      return true;
    } catch (error) {
      // The connector has moved the same instance at the same moment.
      if (/ENGINE-03005/.test(`${error}`)) return false;
      throw error;
    }
  }

  /**
   * Does that as soon as the instance waits for the event.
   * @param {string} caseId
   * @param {string} event
   */
  fire(caseId, event) {
    return until(`${this.actor} waits for ${event}`, () => this.tryToFire(caseId, event));
  }

  /**
   * How often its instance of a case has completed an activity.
   * @param {string} caseId
   * @param {string} activity
   */
  async completions(caseId, activity) {
    const [instance] = await this.engine.get(
      `history/process-instance?processInstanceBusinessKey=${caseId}`,
    );
    /** @type {any[]} */
    const finished = await this.engine.get(
      `history/activity-instance?processInstanceId=${instance.id}&activityId=${activity}&finished=true`,
    );
    return finished.filter(({ canceled }) => !canceled).length;
  }

  /**
   * The keys of the user tasks that it has in a case.
   * @param {string} caseId
   * @returns {Promise<string[]>}
   */
  async openTasks(caseId) {
    const tasks = await this.engine.post("task", { processInstanceBusinessKey: caseId });
    return tasks.map((/** @type {any} */ task) => task.taskDefinitionKey);
  }

  /** Has its connector reach the engine through a relay, from its next start on. */
  async relayEngine() {
    const relay = await Relay.open(this.engine.port);
    this.configure({ engine: { url: `http://127.0.0.1:${relay.port}${this.engine.path}` } });
    return relay;
  }

  /** Waits for an incident in its engine. */
  incident() {
    return until(
      `${this.actor} has an incident`,
      async () => (await this.engine.get("incident"))[0],
    );
  }

  /**
   * Does what an operator does about the incident of an external task.
   * @param {any} incident
   * @param {Record<string, unknown>} [corrections]
   */
  async retry({ processInstanceId, configuration }, corrections = {}) {
    const modifications = asVariables(corrections);
    await this.engine.post(`process-instance/${processInstanceId}/variables`, { modifications });
    await this.engine.request("PUT", `external-task/${configuration}/retries`, { retries: 1 });
  }

  /**
   * Waits until its instance of a case has ended.
   * @param {string} caseId
   */
  ended(caseId) {
    const query = { processInstanceBusinessKey: caseId, completed: true };
    const look = async () => (await this.engine.post("history/process-instance", query))[0];
    return until(`the instance of ${this.actor} has ended`, look);
  }
}

/** @param {Record<string, unknown>} values */
export function asVariables(values) {
  /** @param {unknown} value */
  const typed = (value) => {
    if (value instanceof Buffer) return { type: "Bytes", value: value.toString("base64") };
    if (typeof value === "number") return { type: "Long", value };
    return { type: typeof value === "boolean" ? "Boolean" : "String", value };
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, typed(value)]));
}
