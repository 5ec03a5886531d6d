import { toHex } from "viem";
import { startAnvil } from "../../contract/anvil.js";
import { until } from "./children.js";
import { startEngines } from "./host.js";
import { refusal, startProxy } from "./proxy.js";

/** An Ethereum node and some engines, all on loopback. */
export class Lab {
  /**
   * @param {Awaited<ReturnType<typeof startAnvil>>} node
   * @param {Awaited<ReturnType<typeof startEngines>>} host
   */
  constructor(node, host) {
    this.node = node;
    this.host = host;
  }

  /** @param {number} engines */
  static async start(engines) {
    const host = await startEngines(engines);
    return new Lab(await startAnvil(), host);
  }

  /**
   * @param {string} method
   * @param {unknown[]} params
   * @returns {Promise<any>}
   */
  async rpc(method, ...params) {
    const response = await fetch(this.node.url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    });
    const { result, error } = await response.json();
    if (error) throw new Error(`${method}: ${error.message}`, { cause: error });
    return result;
  }

  /**
   * Gives a new account some wei.
   * @param {`0x${string}`} address
   * @param {bigint} value
   */
  async fund(address, value) {
    await this.rpc("anvil_setBalance", address, toHex(value));
  }

  /**
   * Sends a transaction from an account without its key, and waits until it is mined.
   * @param {string} from
   * @param {object} transaction
   */
  async sendAs(from, transaction) {
    await this.rpc("anvil_impersonateAccount", from);
    const hash = await this.rpc("eth_sendTransaction", { from, ...transaction });
    return until("it is mined", () => this.rpc("eth_getTransactionReceipt", hash));
  }

  /**
   * Moves the chain's clock forward to a time, unless it is past that, and mines a block.
   * @param {bigint} seconds Since 1970.
   */
  async mineAt(seconds) {
    const { timestamp } = await this.rpc("eth_getBlockByNumber", "latest", false);
    if (seconds > BigInt(timestamp)) await this.rpc("evm_setNextBlockTimestamp", toHex(seconds));
    await this.rpc("evm_mine");
  }

  /**
   * Leaves transactions pending while `body` runs, unless it mines them.
   * @template T
   * @param {() => Promise<T>} body
   */
  async withSlowBlocks(body) {
    await this.rpc("evm_setAutomine", false);
    try {
      return await body();
    } finally {
      await this.rpc("evm_setAutomine", true);
    }
  }

  /**
   * The URL of a proxy that makes the node one with limits.
   * @param {(method: string, params: any[]) => string | false} objection To a request, if it has one.
   */
  withLimits(objection) {
    return startProxy(async (method, params) => {
      const message = objection(method, params);
      if (message) throw refusal(-32005, message);
      return this.rpc(method, ...params);
    });
  }

  stopNode() {
    return this.node.stop();
  }

  async stop() {
    await Promise.all([this.stopNode(), this.host.stop()]);
  }
}
