// The ledger benchmark's network on geth.

import { parseEther } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { setTimeout as sleep } from "node:timers/promises";
import { GethLab } from "../engines/lab/geth.js";
import { Network } from "../engines/lab/network.js";

/** As Fabric's default batch timeout. */
const BLOCK_MS = 2000;
const LOOK_MS = 50;

/** @type {import("./ledgers.js").StartLedger} */
export async function geth(host, model) {
  const lab = await GethLab.beside(host, { blockMs: BLOCK_MS });
  const network = new Network(lab, model);
  // The connector's own default, in place of the tests' faster one.
  await network.deploy({ settings: { chain: { poll_milliseconds: undefined } } });
  const senders = await Promise.all(network.participants.map(() => Sender.funded(lab)));
  return {
    name: "geth",
    network,
    committed: async () => new Set((await network.events()).map((it) => it.transactionHash)).size,
    bare: (lane) => senders[lane % senders.length].send(),
    stop: () => lab.stopNode(),
  };
}

/** An account that sends ether to itself. */
class Sender {
  account = privateKeyToAccount(generatePrivateKey());
  sent = 0;
  mined = 0;
  /** @type {Promise<void> | undefined} All of its transactions that wait share one look. */
  #look;

  /** @param {GethLab} lab */
  constructor(lab) {
    this.lab = lab;
  }

  /** @param {GethLab} lab */
  static async funded(lab) {
    const sender = new Sender(lab);
    await lab.fund(sender.account.address, parseEther("100"));
    return sender;
  }

  /** Waits until it is in a block. */
  async send() {
    const nonce = this.sent++;
    await this.lab.transfer(this.account, nonce, this.account.address, 0n);
    while (this.mined <= nonce) await (this.#look ??= this.#lookAgain());
  }

  async #lookAgain() {
    await sleep(LOOK_MS);
    this.mined = Number(
      await this.lab.rpc("eth_getTransactionCount", this.account.address, "latest"),
    );
    this.#look = undefined;
  }
}
