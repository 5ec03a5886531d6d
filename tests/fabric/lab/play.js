import assert from "node:assert/strict";
import { narrate } from "../../engines/lab/commentary.js";
import { Play } from "../../engines/lab/play.js";
import { Verdict } from "./client.js";

/** @typedef {import("./network.js").FabricNetwork} FabricNetwork */

/** Cases on Fabric, held against the global model. */
export class FabricPlay extends Play {
  /** The endorsers go by their own clocks, so time passes by itself. */
  async skipTime() {}

  /**
   * @param {number} count
   * @param {{ storage: string, value: unknown }[]} written
   */
  async checkTransactions(count, written) {
    const network = /** @type {FabricNetwork} */ (this.network);
    const advances = await network.advances();
    assert.equal(advances.filter(({ args }) => args[0] !== "fireTimer").length, count);
    const transactions = await network.transactions();
    const harmless = [Verdict.valid, Verdict.readConflict, Verdict.duplicate];
    for (const { id, verdict } of transactions)
      assert.ok(harmless.includes(verdict), `${id} has the verdict ${verdict}`);
    const sent = new Set(transactions.flatMap(({ args }) => args));
    for (const { storage, value } of written)
      assert.equal(sent.has(`${value}`), storage === "onChain", `${value} in a transaction`);
  }
}

/** @type {Play["script"]} What the people of the insurance claim enter. */
const CLAIM = {
  amount: () => 24_000,
  cause: () => "storm",
  evidence: () => "Six photos of the roof, and the roofer's bill",
  estimate: () => 21_500,
  consistent: () => true,
  payout: () => 20_750,
};

/**
 * Plays one case of the insurance claim, and says each thing that happens.
 * @param {FabricNetwork} network Its connectors are running.
 * @param {import("../../engines/lab/commentary.js").Say} say
 */
export async function showClaim(network, say) {
  await narrate(await FabricPlay.of(network), say, CLAIM);
  say("");
  for (const { block, args, sender, endorsers } of await network.advances())
    say(`Block ${block}: ${args[0]} by ${sender}, endorsed by ${endorsers.join(" and ")}`);
  say(
    "\nThe run is one that the global model allows, and no transaction held a digest's or off-chain value.",
  );
}
