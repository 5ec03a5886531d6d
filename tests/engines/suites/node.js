// What a public chain does and a quiet local one does not: slow blocks, rising fees, limits.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { parseEther, parseGwei, toHex } from "viem";
import { root } from "../../support/index.js";
import { until } from "../lab/children.js";
import { withNetwork } from "./fixture.js";

/** @typedef {import("../lab/lab.js").Lab} Lab */

/** How far anvil's finalized block is behind its newest. */
const FINALITY = 64;

/** @type {(lab: Lab, address: string, at: string) => Promise<number>} */
const sent = async (lab, address, at) =>
  Number(await lab.rpc("eth_getTransactionCount", address, at));

test("a node with limits", (t) =>
  withNetwork("A[p1 tracked]; B[p1 tracked]; C[p1 tracked]; D[p1 tracked]", async (network) => {
    const { lab } = network;
    const { p1 } = (await network.start()).by;
    const id = await p1.command("start");
    await p1.task(id, "A");

    await t.test("is read in smaller pages if it refuses large ones", async () => {
      let refusals = 0;
      const node = await lab.withLimits((method, [range]) => {
        const isRefused = method === "eth_getLogs" && range.toBlock - range.fromBlock > 9;
        refusals += Number(isRefused);
        return isRefused && "the range is too large";
      });
      await p1.kill();
      await lab.rpc("anvil_mine", toHex(40));
      await p1.restart({ chain: { node, max_lag_blocks: 0 } });
      await p1.complete(id, "A");
      await p1.task(id, "B");
      assert.ok(refusals > 0);
    });

    await t.test("gets a higher offer for the same nonce when fees rise", async () => {
      await p1.restart({
        chain: { node: lab.node.url, max_lag_blocks: undefined, resend_seconds: 1 },
      });
      const { address } = p1.account;
      const before = await sent(lab, address, "latest");
      await lab.withSlowBlocks(async () => {
        await p1.complete(id, "B");
        await until("it is pending", async () => (await sent(lab, address, "pending")) > before);
        await lab.rpc("anvil_setNextBlockBaseFeePerGas", toHex(parseGwei("100")));
        await lab.rpc("evm_mine");
        assert.equal(await sent(lab, address, "latest"), before);
        await p1.connector.prints(/raising the fees of a transaction/);
      });
      await p1.task(id, "C");
      assert.equal(await sent(lab, address, "latest"), before + 2);
    });

    await t.test("is believed only up to its finalized block, if so configured", async () => {
      await lab.rpc("anvil_mine", toHex(FINALITY));
      await p1.restart({ chain: { confirmations: "finalized" } });
      const { address } = p1.account;
      const before = await sent(lab, address, "latest");
      const isSent = async (/** @type {number} */ count) =>
        (await sent(lab, address, "latest")) === before + count;
      await p1.complete(id, "C");
      await until("the end of C is mined", () => isSent(1));
      await lab.rpc("anvil_mine", toHex(FINALITY - 1));
      assert.match(
        await p1.command("status", id),
        /p1 waits for the chain: Tell the chain that “C” is done/,
      );
      await lab.rpc("evm_mine");
      await until("the start of D is mined", () => isSent(2));
    });
  }));

test("a payment that the account cannot cover beside a pending one takes no nonce", () =>
  withNetwork(join(root, "examples/procurement.bpmn"), async (network) => {
    const { lab } = network;
    const { buyer, supplier } = (await network.start()).by;
    const { address } = buyer.account;
    const ids = [await buyer.command("start"), await buyer.command("start")];
    for (const id of ids) {
      await buyer.complete(id, "Specify", { specification: "bolts" });
      await supplier.complete(id, "Quote", { price: 1_000_000_000 });
      await buyer.complete(id, "Judge", { renegotiate_outcome: "false" });
      await buyer.task(id, "Commit_form");
    }
    await lab.rpc("anvil_setBalance", address, toHex(parseEther("1.5")));
    await lab.withSlowBlocks(async () => {
      for (const id of ids) await buyer.complete(id, "Commit_form", { deposit: 0 });
      await buyer.connector.prints(/which its pending transactions may need/);
      await lab.rpc("evm_mine");
    });
    assert.match((await buyer.incident()).incidentMessage, /needs up to 1\.\d+ ether|funds/i);
    // Opening takes the next nonce, so a gap would hold it up.
    await buyer.task(await buyer.command("start"), "Specify");
  }));
