// Cases that one release begins and a later one finishes. A recording depends on `begin` as it was:
// add scenarios, and leave these as they are.
import assert from "node:assert/strict";
import { join } from "node:path";
import { generatedModels, root } from "../../support/index.js";
import { until } from "../lab/children.js";

/**
 * @typedef {import("../lab/network.js").Network} Network
 * @typedef {object} Scenario
 * @property {() => string} model
 * @property {(network: Network) => Promise<string[]>} begin Returns the ids of its cases.
 * @property {(network: Network, cases: string[]) => Promise<void>} finish
 */

/**
 * Waits until a message of a case is stuck in a participant's outbox.
 * @param {import("../lab/participant.js").Participant} sender
 * @param {string} id
 */
const undelivered = (sender, id) =>
  until("the message cannot be delivered", async () =>
    /cannot reach/.test(await sender.command("status", id)),
  );

/**
 * Takes a purchase from its last quote to the delivery address.
 * @param {Network} network
 * @param {string} id
 * @param {number} price
 */
async function agree({ by: { buyer, supplier } }, id, price) {
  assert.equal((await supplier.complete(id, "Quote", { price })).specification, `bolts for ${id}`);
  assert.equal((await buyer.complete(id, "Judge", { renegotiate_outcome: "false" })).price, price);
  await buyer.complete(id, "Commit_form", { deposit: price });
  await buyer.complete(id, "Address", { address: `gate ${price}` });
}

/**
 * Takes a purchase from the delivery address to its end.
 * @param {Network} network
 * @param {string} id
 * @param {number} price
 */
async function fulfil(network, id, price) {
  const { buyer, carrier, insurer, supplier } = network.by;
  const certificate = `passed ${id}`;
  const { specification } = await supplier.complete(id, "Produce", { certificate });
  assert.equal(specification, `bolts for ${id}`);
  assert.equal((await insurer.complete(id, "Insure")).price, price);
  assert.equal((await carrier.complete(id, "Ship")).address, `gate ${price}`);
  const inspected = await buyer.complete(id, "Inspect", { accepted_outcome: "true" });
  assert.equal(inspected.certificate, certificate);
  await Promise.all(network.participants.map((participant) => participant.ended(id)));
  assert.equal((await buyer.status(id)).chain, "ended");
}

/**
 * One round of the loop of `messages`, up to the answer.
 * @param {Network} network
 * @param {string} id
 * @param {number} round
 */
async function answer({ by: { p2 } }, id, round) {
  assert.equal((await p2.complete(id, "B", { e: `answer ${round}` })).d, `question ${round}`);
}

/**
 * The rest of that round.
 * @param {Network} network
 * @param {string} id
 * @param {number} round
 * @param {boolean} again
 */
async function judge({ by: { p1 } }, id, round, again) {
  assert.equal((await p1.complete(id, "C", { d: `question ${round + 1}` })).e, `answer ${round}`);
  await p1.complete(id, "R", { again_outcome: `${again}` });
}

/** @type {Record<string, Scenario>} */
export const scenarios = {
  // One case is in the second round of its loop, and has yet to hand out a digest. The other has
  // paid its deposit, and has a message for a connector that is down and behind the chain.
  procurement: {
    model: () => join(root, "examples/procurement.bpmn"),
    async begin(network) {
      const { buyer, carrier, insurer, supplier } = network.by;
      await carrier.kill();
      const [haggling, agreed] = [await buyer.command("start"), await buyer.command("start")];
      for (const id of [haggling, agreed])
        await buyer.complete(id, "Specify", { specification: `bolts for ${id}` });
      await supplier.complete(haggling, "Quote", { price: 900 });
      await buyer.complete(haggling, "Judge", { renegotiate_outcome: "true" });
      await supplier.task(haggling, "Quote");
      await agree(network, agreed, 500);
      await Promise.all([supplier.task(agreed, "Produce"), insurer.task(agreed, "Insure")]);
      await undelivered(buyer, agreed);
      return [haggling, agreed];
    },
    async finish(network, [haggling, agreed]) {
      await fulfil(network, agreed, 500);
      await agree(network, haggling, 700);
      await fulfil(network, haggling, 700);
      const owed = await network.view("owed", network.by.supplier.account.address);
      assert.equal(owed, (500n + 700n) * 1_000_000_000n);
    },
  },

  // Without a chain. The answer of the second round is in its sender's outbox.
  messages: {
    model() {
      const notation =
        "A[p1 w:d]; loop[p1]{ B[p2 r:d w:e]; C[p1 r:e w:d]; R[p1 again] }; D[p2 r:d]";
      return generatedModels({ notation })[0].path;
    },
    async begin(network) {
      const { p1, p2 } = network.by;
      const id = await p1.command("start");
      await p1.complete(id, "A", { d: "question 1" });
      await answer(network, id, 1);
      await judge(network, id, 1, true);
      await p2.task(id, "B");
      await p1.kill();
      await answer(network, id, 2);
      await undelivered(p2, id);
      return [id];
    },
    async finish(network, [id]) {
      const { p1, p2 } = network.by;
      await judge(network, id, 2, true);
      await answer(network, id, 3);
      await judge(network, id, 3, false);
      assert.equal((await p2.complete(id, "D")).d, "question 4");
      await Promise.all([p1.ended(id), p2.ended(id)]);
    },
  },
};
