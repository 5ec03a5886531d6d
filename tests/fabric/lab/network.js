import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { until } from "../../engines/lab/children.js";
import { Network } from "../../engines/lab/network.js";
import { unbraid } from "../../support/index.js";
import { Client, Verdict } from "./client.js";
import { install } from "./installation.js";
import { CHANNEL } from "./settings.js";

/** @typedef {import("./client.js").Transaction} Transaction */

/** The chaincode's spelling of the id that a connector prints. */
export const bare = (/** @type {string} */ caseId) => caseId.replace(/^0x/, "");

/** One model on a Fabric network. Its parties are the first organisations, in the contract's order. */
export class FabricNetwork extends Network {
  static #count = 0;
  chaincode = `process-${++FabricNetwork.#count}`;
  /** @type {Record<string, import("./members.js").Peer>} By actor. */
  peerOf = {};
  /** @type {import("../../engines/lab/children.js").Child[]} */
  #servers = [];
  /** @type {Transaction[]} */
  #transactions = [];
  /** @type {Promise<number>} The first block that has not been read, once all reads have ended. */
  #unread = Promise.resolve(0);

  /**
   * @param {import("./consortium.js").Consortium} consortium
   * @param {import("../../engines/lab/lab.js").Lab["host"]} host
   * @param {string} model
   */
  constructor(consortium, host, model) {
    // What asks a lab for its Ethereum node is overridden here, or has no meaning on Fabric.
    super(/** @type {any} */ ({ host }), model);
    this.consortium = consortium;
    /** Of the first organisation, whose peer the tests leave running. */
    this.client = new Client(consortium.peers[0]);
  }

  /** @param {import("../../engines/lab/network.js").Options} [options] */
  async deploy({ settings = {} } = {}) {
    await this.export("--ledger=fabric");
    const module = join(this.folder, "blank-chaincode");
    unbraid("contract", this.model, "--ledger=fabric", "--blank-hooks", "--out", module);
    const description = JSON.parse(readFileSync(join(module, "interface.json"), "utf8"));
    this.contract = { address: this.chaincode, abi: [], fromBlock: 0, interface: description };
    for (const [position, { actor }] of description.parties.entries()) {
      this.peerOf[actor] = this.consortium.peers[position];
    }
    const msps = Object.entries(this.peerOf).map(([actor, { msp }]) => [`peers.${actor}`, { msp }]);
    for (const participant of this.participants) {
      const { connection } = this.peerOf[participant.actor];
      const fabric = { ...connection, channel: CHANNEL, chaincode: this.chaincode };
      participant.configure({ fabric, ...Object.fromEntries(msps) });
      participant.configure(settings);
    }
    [this.#servers] = await Promise.all([
      install(this.consortium, module, this.chaincode),
      ...this.participants.map((participant) => participant.command("deploy-model")),
    ]);
    await this.#awaitDiscovery();
    return this;
  }

  /** Peers learn by gossip which others run the chaincode. */
  async #awaitDiscovery() {
    const { peers } = this.consortium;
    const everybody = peers.map(({ msp }) => msp);
    for (const client of peers.map((peer) => new Client(peer))) {
      await until(`${client.peer.msp} knows all endorsers`, () =>
        client.endorse(this.chaincode, ["fingerprint"], everybody).catch(() => undefined),
      ).finally(() => client.close());
    }
  }

  get location() {
    return `${this.chaincode} on the channel ${CHANNEL}`;
  }

  /** @param {string} actor */
  accountOf(actor) {
    return `${this.peerOf[actor].msp} at ${this.peerOf[actor].address}`;
  }

  /** The parties' MSP ids. */
  get parties() {
    return Object.values(this.peerOf).map(({ msp }) => msp);
  }

  /**
   * The call that opens a case which no connector joins, since its parties are in another order.
   * @param {string} opener The MSP id of its first party.
   */
  foreignOpening(opener) {
    const parties = [opener, ...this.parties.filter((msp) => msp !== opener).reverse()];
    return ["open", JSON.stringify({ salt: randomBytes(16).toString("hex"), parties })];
  }

  /**
   * Every transaction of the chaincode, the invalid ones too.
   * @returns {Promise<Transaction[]>}
   */
  async transactions() {
    await (this.#unread = this.#unread.then(async (first) => {
      const { transactions, next } = await this.client.transactions(first);
      this.#transactions.push(...transactions.filter((it) => it.chaincode === this.chaincode));
      return next;
    }));
    return [...this.#transactions];
  }

  /** The valid transactions of the connectors' cases, each with its event read. */
  async advances() {
    const valid = (await this.transactions()).filter(({ verdict }) => verdict === Verdict.valid);
    const read = valid.map((it) => ({ ...it, ...JSON.parse(it.event) }));
    const openings = read.filter(
      ({ events }) => `${events[0]?.case?.parties}` === `${this.parties}`,
    );
    const cases = new Set(openings.map(({ caseId }) => caseId));
    return read.filter(({ caseId }) => cases.has(caseId));
  }

  /** In the form of the Solidity contract's. */
  async events(fromBlock = 0) {
    const advances = (await this.advances()).filter(({ block }) => block >= fromBlock);
    return advances.flatMap(({ block, caseId, events }) =>
      events.map((/** @type {any} */ { type, ...fields }) => ({
        eventName: type,
        blockNumber: block,
        args: { ...fields, caseId: `0x${caseId}` },
      })),
    );
  }

  /**
   * @param {string} view
   * @param {any[]} args A case's id first.
   */
  view(view, ...args) {
    return this.client.evaluate(this.chaincode, [view, bare(args[0]), ...args.slice(1)]);
  }

  get logs() {
    return `${super.logs}\n${this.consortium.logs}`;
  }

  async close() {
    await super.close();
    await Promise.all(this.#servers.map((server) => server.stop()));
    this.client.close();
  }
}
