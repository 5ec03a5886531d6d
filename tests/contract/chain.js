// A client for the test node, and for one contract on it.

import assert from "node:assert/strict";
import { after } from "node:test";
import {
  decodeErrorResult,
  decodeFunctionResult,
  encodeDeployData,
  encodeFunctionData,
} from "viem";
import { getAddress, parseEventLogs, toHex } from "viem";
import { startAnvil } from "./anvil.js";

/** @typedef {`0x${string}`} Hex */
/** @typedef {{ from: Hex, data: Hex, to?: Hex, value?: Hex }} Transaction */
/** @typedef {{ gas: number, events: { eventName: string, args: any }[] }} Receipt */

const GAS = toHex(25_000_000);

/** @type {ReturnType<typeof startAnvil> | undefined} */
let running;
after(async () => (await running)?.stop());

/**
 * Sends requests to the one node of this test file, and returns its replies in order.
 * @param {[string, ...unknown[]][]} requests
 * @returns {Promise<{ result?: any, error?: { message: string, data?: Hex } }[]>}
 */
async function batch(requests) {
  if (requests.length === 0) return [];
  const { url } = await (running ??= startAnvil());
  const body = requests.map(([method, ...params], id) => ({ jsonrpc: "2.0", id, method, params }));
  // Compiling blocks this process for longer than the node keeps a connection open.
  const headers = { "content-type": "application/json", connection: "close" };
  const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
  const replies = /** @type {any[]} */ (await response.json());
  return replies.sort((a, b) => a.id - b.id);
}

/**
 * @param {string} method
 * @param {unknown[]} params
 */
export async function rpc(method, ...params) {
  const [{ result, error }] = await batch([[method, ...params]]);
  if (error) throw new Error(`${method}: ${error.message}`);
  return result;
}

/** @returns {Promise<Hex[]>} */
export const accounts = async () =>
  (await rpc("eth_accounts")).map((/** @type {Hex} */ account) => getAddress(account));

/** @param {Hex} account */
export const balanceOf = async (account) => BigInt(await rpc("eth_getBalance", account, "latest"));

/** Gives all further blocks the time of the latest, and returns that in seconds. */
export async function stopClock() {
  await rpc("anvil_setBlockTimestampInterval", 0);
  await rpc("evm_mine");
  return Number((await rpc("eth_getBlockByNumber", "latest", false)).timestamp);
}

/** Moves a stopped clock on, with an empty block. @param {number} seconds Since 1970. */
export async function setClock(seconds) {
  await rpc("evm_setNextBlockTimestamp", seconds);
  await rpc("evm_mine");
}

/** @param {Transaction} transaction */
const mine = (transaction) => rpc("eth_sendTransactionSync", { ...transaction, gas: GAS });

export class Deployed {
  /**
   * @param {import("./solc.js").Artifact} artifact
   * @param {unknown[]} [args]
   */
  static async from({ abi, bytecode }, args = []) {
    const [from] = await accounts();
    const receipt = await mine({ from, data: encodeDeployData({ abi, bytecode, args }) });
    assert.equal(receipt.status, "0x1", "the deployment failed");
    return new Deployed(abi, getAddress(receipt.contractAddress), Number(receipt.gasUsed));
  }

  /**
   * @param {import("viem").Abi} abi
   * @param {Hex} address
   * @param {number} deploymentGas
   */
  constructor(abi, address, deploymentGas) {
    this.abi = abi;
    this.address = address;
    this.deploymentGas = deploymentGas;
  }

  /**
   * @param {Hex} from
   * @param {string} functionName
   * @param {unknown[]} args
   * @returns {Transaction}
   */
  transaction(from, functionName, args, value = 0n) {
    const data = encodeFunctionData({ abi: this.abi, functionName, args });
    return { from, data, value: toHex(value) };
  }

  /**
   * Mines a transaction, which must succeed.
   * @param {Transaction} transaction
   * @returns {Promise<Receipt>}
   */
  async send(transaction) {
    const receipt = await mine({ ...transaction, to: this.address });
    if (receipt.status !== "0x1") assert.fail(`reverted: ${await this.refusal(transaction)}`);
    const events = /** @type {any} */ (parseEventLogs({ abi: this.abi, logs: receipt.logs }));
    return { gas: Number(receipt.gasUsed), events };
  }

  /**
   * Mines a transaction, which must revert, and returns the name of its error.
   * @param {Transaction} transaction
   */
  async fail(transaction) {
    const receipt = await mine({ ...transaction, to: this.address });
    assert.equal(receipt.status, "0x0", "it did not revert");
    return this.refusal(transaction);
  }

  /**
   * The name of the error with which each transaction would revert, or "accepted".
   * @param {Transaction[]} transactions
   */
  async refusals(transactions) {
    const calls = transactions.map((it) => ({ ...it, to: this.address }));
    const replies = await batch(calls.map((call) => ["eth_call", call, "latest"]));
    /** @type {Map<string, string>} */
    const names = new Map([["0x", "unnamed"]]);
    return replies.map(({ error }) => {
      if (!error) return "accepted";
      const data = error.data ?? "0x";
      const selector = data.slice(0, 10);
      const name = names.get(selector) ?? decodeErrorResult({ abi: this.abi, data }).errorName;
      names.set(selector, name);
      return name;
    });
  }

  /** @param {Transaction} transaction */
  async refusal(transaction) {
    return (await this.refusals([transaction]))[0];
  }

  /**
   * The results of views.
   * @param {[string, ...unknown[]][]} views Each a name and its arguments.
   * @returns {Promise<any[]>}
   */
  async readAll(views) {
    const { abi, address: to } = this;
    const calls = views.map(([functionName, ...args]) =>
      encodeFunctionData({ abi, functionName, args }),
    );
    const replies = await batch(calls.map((data) => ["eth_call", { to, data }, "latest"]));
    return replies.map(({ result, error }, at) => {
      assert.equal(error, undefined, views[at][0]);
      return decodeFunctionResult({ abi, functionName: views[at][0], data: result });
    });
  }

  /** @param {[string, ...unknown[]]} view */
  async read(...view) {
    return (await this.readAll([view]))[0];
  }
}
