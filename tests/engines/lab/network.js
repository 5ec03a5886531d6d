import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import {
  decodeFunctionData,
  decodeFunctionResult,
  encodeFunctionData,
  getAddress,
  parseEther,
  parseEventLogs,
  toHex,
} from "viem";
import { compile } from "../../contract/solc.js";
import { root, temporaryFolder, tryUnbraid, unbraid } from "../../support/index.js";
import { until } from "./children.js";
import { Participant } from "./participant.js";
import { Relay } from "./relay.js";

/**
 * @typedef {object} Options
 * @property {import("./participant.js").Settings} [settings] For every participant.
 * @property {string} [hooks] A `Hooks.sol`. By default that of the example, or else blank hooks.
 * @property {string} [evmVersion] With one, the connector compiles the contract.
 * @property {bigint} [funds] Of each participant, in wei.
 */

const SOLCJS = join(root, "tests/node_modules/.bin/solcjs");

/** @type {Map<string, import("../../contract/solc.js").Artifact>} By the text of the sources. */
const compiled = new Map();

/**
 * The deployable contract of a folder. Several tests deploy the same model, and solc is slow.
 * @param {string} folder
 */
function compileOnce(folder) {
  const key = readdirSync(folder)
    .map((file) => readFileSync(join(folder, file), "utf8"))
    .join("\0");
  const artifact =
    compiled.get(key) ?? Object.values(compile(folder)).filter(({ size }) => size > 0)[0];
  compiled.set(key, artifact);
  return artifact;
}

/** One model, exported and deployed with the commands that users have. */
export class Network {
  /** @type {Record<string, Participant>} */
  by = {};
  folder = temporaryFolder();
  /** The contract, compiled for Prague's rules. */
  artifact = join(this.folder, "artifact.json");
  /** What the export has printed on standard error. */
  notes = "";
  /** @type {{ address: string, abi: import("viem").Abi, fromBlock: number, interface: any } | undefined} */
  contract;

  /**
   * @param {import("./lab.js").Lab} lab
   * @param {string} model
   */
  constructor(lab, model) {
    this.lab = lab;
    this.model = model;
  }

  get participants() {
    return Object.values(this.by);
  }

  /**
   * Does all but start the connectors.
   * @param {Options} [options]
   */
  async deploy({ settings = {}, hooks, evmVersion, funds = parseEther("100") } = {}) {
    await this.export();
    for (const participant of this.participants) {
      await this.lab.fund(participant.account.address, funds);
      participant.configure({ chain: this.#chainSettings });
      participant.configure(settings);
    }
    if (existsSync(join(this.folder, "chain.bpmn"))) await this.#deployContract(hooks, evmVersion);
    await Promise.all(this.participants.map((participant) => participant.command("deploy-model")));
    return this;
  }

  /**
   * Makes the participants, and configures all but their ledger.
   * @protected
   * @param {string[]} flags
   */
  async export(...flags) {
    const exported = tryUnbraid(
      "transform",
      this.model,
      "--target=camunda7",
      "--out",
      this.folder,
      ...flags,
    );
    this.notes = exported.stderr;
    if (exported.status !== 0) throw new Error(`the export has failed:\n${this.notes}`);
    const folder = join(this.folder, "connector");
    const templates = readdirSync(folder).filter((file) => file.endsWith(".toml"));
    for (const [position, template] of templates.entries()) {
      const [actor, engine] = [basename(template, ".toml"), this.lab.host.engines[position]];
      this.by[actor] = new Participant(actor, folder, engine, await Relay.open());
    }
    for (const it of this.participants) it.configure(this.#settingsOf(it));
  }

  get #chainSettings() {
    return {
      node: this.lab.node.url,
      confirmations: 1,
      poll_milliseconds: 100,
      max_payment: "1 ether",
    };
  }

  /** @param {Participant} participant */
  #settingsOf({ engine }) {
    const peers = this.participants.map(({ actor, account, door }) => [
      `peers.${actor}`,
      { address: account.address, url: `http://127.0.0.1:${door.port}` },
    ]);
    return {
      engine: { url: `http://127.0.0.1:${engine.port}${engine.path}` },
      listen: { address: "127.0.0.1:0" },
      ...Object.fromEntries(peers),
    };
  }

  /**
   * @param {string} [hooks]
   * @param {string} [evmVersion]
   */
  async #deployContract(hooks = this.model.replace(/\.bpmn$/, "/Hooks.sol"), evmVersion) {
    const sources = join(this.folder, "contract");
    mkdirSync(sources);
    if (existsSync(hooks)) copyFileSync(hooks, join(sources, "Hooks.sol"));
    unbraid(
      "contract",
      this.model,
      "--out",
      sources,
      ...(existsSync(hooks) ? [] : ["--blank-hooks"]),
    );
    const artifact = compileOnce(sources);
    writeFileSync(this.artifact, JSON.stringify(artifact));
    const what = evmVersion
      ? [sources, "--solc", SOLCJS, "--evm-version", evmVersion]
      : [this.artifact];
    const printed = await this.participants[0].command(
      "deploy-contract",
      ...what,
      "--format",
      "json",
    );
    const { contract, fromBlock } = JSON.parse(printed);
    const description = JSON.parse(readFileSync(join(sources, "interface.json"), "utf8"));
    this.contract = { address: contract, abi: artifact.abi, fromBlock, interface: description };
    for (const it of this.participants)
      it.configure({ chain: { contract, from_block: fromBlock } });
  }

  async start() {
    await Promise.all(this.participants.map((participant) => participant.start()));
    return this;
  }

  /**
   * The contract's events, in order.
   * @param {number} [fromBlock]
   * @returns {Promise<any[]>}
   */
  async events(fromBlock = 0) {
    if (!this.contract) return [];
    const { address, abi } = this.contract;
    const head = await this.lab.rpc("eth_blockNumber");
    const first = Math.max(fromBlock, this.contract.fromBlock);
    if (first > Number(head)) return [];
    const logs = await this.lab.rpc("eth_getLogs", {
      address,
      fromBlock: toHex(first),
      toBlock: head,
    });
    return parseEventLogs({ abi, logs });
  }

  /**
   * Every transaction since the deployment, whoever it is to.
   * @returns {Promise<any[]>}
   */
  async transactions() {
    const found = [];
    const head = Number(await this.lab.rpc("eth_blockNumber"));
    for (let block = (this.contract?.fromBlock ?? head) + 1; block <= head; block++) {
      found.push(...(await this.lab.rpc("eth_getBlockByNumber", toHex(block), true)).transactions);
    }
    return found;
  }

  /**
   * @param {string} functionName
   * @param {unknown[]} args
   * @returns {Promise<any>}
   */
  async view(functionName, ...args) {
    const { address, abi = [] } = this.contract ?? {};
    const call = { to: address, data: encodeFunctionData({ abi, functionName, args }) };
    return decodeFunctionResult({
      abi,
      functionName,
      data: await this.lab.rpc("eth_call", call, "latest"),
    });
  }

  /**
   * The chain's timer that is due first in a case, if one runs.
   * @param {string} caseId
   * @returns {Promise<{ step: any, due: bigint } | undefined>}
   */
  async nextTimer(caseId) {
    const [number, due] = await this.view("nextTimer", caseId);
    return due > 0n ? { step: this.contract?.interface.steps[number], due } : undefined;
  }

  /**
   * The function of the contract that a transaction calls, if any.
   * @param {{ to: string, input: `0x${string}` }} transaction
   */
  functionOf({ to, input }) {
    const { address, abi = [] } = this.contract ?? {};
    if (to.toLowerCase() !== address?.toLowerCase()) return undefined;
    return decodeFunctionData({ abi, data: input }).functionName;
  }

  /** Where the contract is. */
  get location() {
    return `${this.contract?.address}  ${this.lab.node.url}`;
  }

  /**
   * How the ledger knows an actor.
   * @param {string} actor
   * @returns {string}
   */
  accountOf(actor) {
    return this.by[actor].account.address;
  }

  /**
   * The actor who has an address.
   * @param {string} address
   */
  actorAt(address) {
    return this.participants.find((it) => it.account.address === getAddress(address))?.actor;
  }

  /**
   * What has happened to money in a case, once there has been this much.
   * @param {string} caseId
   * @param {number} count
   */
  movements(caseId, count) {
    return until(`${count} movements of money`, async () => {
      const lines = (await this.events())
        .filter(({ args }) => args.caseId === caseId && "value" in args)
        .map(({ eventName, args }) => `${eventName} ${this.actorAt(args.account)} ${args.value}`);
      return lines.length >= count && lines;
    });
  }

  /**
   * The struct that the contract's functions take for a case.
   * @param {string} caseId
   */
  async caseArgument(caseId) {
    const opened = (await this.events()).filter(({ eventName }) => eventName === "Opened");
    return opened.find(({ args }) => args.caseId === caseId).args.c;
  }

  /**
   * Calls the contract in a participant's name, past its connector. The call must succeed.
   * @param {Participant} participant
   * @param {string} functionName
   * @param {unknown[]} args
   */
  async sendAs({ account }, functionName, ...args) {
    const { address, abi = [] } = this.contract ?? {};
    const data = encodeFunctionData({ abi, functionName, args });
    const { status } = await this.lab.sendAs(account.address, { to: address, data });
    if (Number(status) !== 1) throw new Error(`${functionName} reverted`);
  }

  /** The end of each connector's log, for a test that has failed. */
  get logs() {
    const tail = (/** @type {string} */ log) => log.split("\n").slice(-12).join("\n");
    return this.participants.map(({ actor, log }) => `--- ${actor}\n${tail(log)}`).join("\n");
  }

  /** Stops the connectors. */
  async disconnect() {
    for (const participant of this.participants) {
      await participant.kill();
      participant.door.close();
    }
  }

  /** Stops the connectors, and leaves the engines empty. */
  async close() {
    await this.disconnect();
    await Promise.all(this.participants.map(({ engine }) => engine.clear()));
  }
}
