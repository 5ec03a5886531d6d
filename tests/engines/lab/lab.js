import { startAnvil } from "../../contract/anvil.js";
import { until } from "./children.js";
import { startEngines } from "./host.js";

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
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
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

  async stop() {
    await Promise.all([this.node.stop(), this.host.stop()]);
  }
}
