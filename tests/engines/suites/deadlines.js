// Frames of the chain, whose clock is moved while transactions and requests are held back.
import assert from "node:assert/strict";
import { test } from "node:test";
import { parseEther } from "viem";
import { startAnvil } from "../../contract/anvil.js";
import { generatedModels } from "../../support/index.js";
import { until } from "../lab/children.js";
import { Lab } from "../lab/lab.js";
import { Network } from "../lab/network.js";
import { Tap } from "../lab/tap.js";
import { deployToken } from "../lab/token.js";
import { assertNoIncident, lab, using, withNetwork } from "./fixture.js";

/** The supplier pledges a bond in each round, and loses it to the buyer if the round runs late. */
const DELIVERY = `Pay[buyer onChain w:price in:Price=price];
  loop[chain]{
    frame[chain f]{
      Pledge[supplier onChain w:bond in:Bond=bond];
      Make[supplier tracked w:proof/digest];
      Ship[carrier tracked r:proof] };
    xor[chain]{ done: Return[chain onChain out:Bond>supplier] | late: Forfeit[chain onChain out:Bond>buyer?] };
    Decide[buyer tracked again] };
  Refund[chain onChain out:Price>buyer]`;

const [PRICE, BOND] = [parseEther("5", "gwei"), parseEther("2", "gwei")];

/**
 * Waits for a transaction of a participant that is not mined.
 * @param {Lab} node
 * @param {import("../lab/participant.js").Participant} participant
 * @param {(transaction: any) => boolean} [isWanted]
 */
function pending(node, { actor, account }, isWanted = () => true) {
  return until(`${actor} has sent a transaction`, async () => {
    const pool = Object.entries((await node.rpc("txpool_content")).pending);
    const own = pool.find(([from]) => from.toLowerCase() === account.address.toLowerCase());
    return own && Object.values(own[1]).find(isWanted);
  });
}

/**
 * Mines a block in the first second in which a case's running frame is late.
 * @param {Network} network
 * @param {string} caseId
 */
async function passDeadline(network, caseId) {
  const { due } = await until("a timer runs", () => network.nextTimer(caseId));
  await network.lab.mineAt(due);
}

/** @type {(node: Lab, transaction: any) => Promise<boolean>} */
const hasSucceeded = async (node, { hash }) =>
  (await until("it is mined", () => node.rpc("eth_getTransactionReceipt", hash))).status === "0x1";

test("a frame of the chain", (t) =>
  withNetwork(DELIVERY, async (network) => {
    const node = network.lab;
    const { buyer, supplier, carrier } = (await network.start()).by;

    const begin = async () => {
      const id = await buyer.command("start");
      await buyer.complete(id, "Pay_form", { price: 5 });
      await supplier.task(id, "Pledge_form");
      return id;
    };
    /** @type {(id: string, again: boolean) => Promise<unknown>} */
    const decide = (id, again) => buyer.complete(id, "Decide", { again_outcome: `${again}` });
    /** @type {(id: string, proof: string) => Promise<void>} */
    const supply = async (id, proof) => {
      await supplier.complete(id, "Pledge_form", { bond: 2 });
      await supplier.complete(id, "Make", { proof });
    };
    /**
     * Ends a case after its last round.
     * @param {string} id
     * @param {string[]} bonds What must have become of them.
     * @param {import("../lab/participant.js").Participant[]} [present]
     */
    const finish = async (id, bonds, present = network.participants) => {
      await decide(id, false);
      await Promise.all(present.map((participant) => participant.ended(id)));
      const address = network.contract?.address;
      await until(
        "all is fetched",
        async () => !Number(await node.rpc("eth_getBalance", address, "latest")),
      );
      const moved = (await network.movements(id, 0)).filter((line) => line.startsWith("Paid"));
      const expected = bonds.map((line) => `${line} ${BOND}`);
      assert.deepEqual(moved, [`PaidIn buyer ${PRICE}`, ...expected, `PaidOut buyer ${PRICE}`]);
      await assertNoIncident(network);
    };
    const [RETURNED, FORFEITED] = ["supplier", "buyer"].map((to) => [
      "PaidIn supplier",
      `PaidOut ${to}`,
    ]);

    await t.test("refuses a payment that is in flight when its deadline falls", async () => {
      const id = await begin();
      const [{ who, due }] = (await buyer.status(id)).deadlines;
      assert.equal(who, "The chain");
      assert.equal(BigInt(Date.parse(due) / 1000), (await network.nextTimer(id))?.due);
      await node.withSlowBlocks(async () => {
        await supplier.complete(id, "Pledge_form", { bond: 2 });
        const payment = await pending(node, supplier);
        await passDeadline(network, id);
        assert.equal(await hasSucceeded(node, payment), false);
      });
      await decide(id, true);
      await supply(id, "second");
      assert.equal((await carrier.complete(id, "Ship")).proof, "second");
      await finish(id, RETURNED);
      assert.equal(await supplier.completions(id, "Make"), 1);
    });

    await t.test("does not take a payment of round one for that of round two", async () => {
      const id = await begin();
      const payment = await node.withSlowBlocks(async () => {
        await supplier.complete(id, "Pledge_form", { bond: 3 });
        const sent = await pending(node, supplier);
        await supplier.kill();
        await node.rpc("anvil_dropTransaction", sent.hash);
        return sent;
      });
      await passDeadline(network, id);
      await decide(id, true);
      await until("round two has begun", () => network.nextTimer(id));

      // It has stored the payment, and must use up its nonce.
      await supplier.restart({ chain: { resend_seconds: 1 } });
      await supply(id, "second");
      assert.equal(await hasSucceeded(node, payment), false);
      await carrier.complete(id, "Ship");
      await finish(id, RETURNED);
    });

    await t.test("hands out no digest for a request of round one", async () => {
      const tap = await Tap.before(supplier);
      const isOfRoundOne = (/** @type {any} */ { body }) => JSON.parse(body).runs[0] === 1;
      tap.blocks = isOfRoundOne;
      const id = await begin();
      await supply(id, "first");
      const late = await tap.first();
      await passDeadline(network, id);
      await decide(id, true);
      await supply(id, "second");
      await carrier.task(id, "Ship");

      tap.blocks = () => false;
      const { status, json } = await tap.send(late);
      assert.deepEqual([status, json.code], [403, "not-open"]);
      assert.equal((await carrier.complete(id, "Ship")).proof, "second");
      await finish(id, [...FORFEITED, ...RETURNED]);
      assert.equal(await carrier.completions(id, "Ship"), 1);
    });

    await t.test("expires once, although all connectors fire it and are killed", async () => {
      const id = await begin();
      await supply(id, "first");
      await carrier.task(id, "Ship");
      const killAll = () => Promise.all(network.participants.map((it) => it.kill()));
      await killAll();
      await passDeadline(network, id);
      await node.withSlowBlocks(async () => {
        await network.start();
        const firings = await Promise.all(network.participants.map((it) => pending(node, it)));
        await killAll();
        await node.rpc("evm_mine");
        const results = await Promise.all(firings.map((it) => hasSucceeded(node, it)));
        assert.deepEqual(results.sort(), [false, false, true]);

        await network.start();
        await pending(node, buyer, (it) => network.functionOf(it) === "withdraw");
        await buyer.restart();
      });
      await node.rpc("evm_mine");
      await finish(id, FORFEITED);
      assert.equal(await carrier.completions(id, "Ship"), 0);
    });

    await t.test("ends for all others when a party in it is switched off for good", async () => {
      const id = await begin();
      await supplier.complete(id, "Pledge_form", { bond: 2 });
      await supplier.task(id, "Make");
      await supplier.kill();
      await passDeadline(network, id);
      await decide(id, true);
      await passDeadline(network, id);
      await finish(id, FORFEITED, [buyer, carrier]);
      assert.deepEqual(await supplier.openTasks(id), ["Make"]);
    });
  }));

test("an allowance is taken back if the deadline falls before its payment", async () => {
  const node = await lab();
  const token = await deployToken(node);
  const model = `(currency tokenCent): frame[chain f]{ Pay[p1 onChain w:price in:Price=price] };
    xor[chain]{ done: Refund[chain onChain out:Price>p1] | late: - }`;
  const body = async (/** @type {Network} */ network) => {
    const { p1 } = (await network.start()).by;
    const payer = p1.account.address;
    await node.sendAs(token.issuer, token.call("mint", payer, 500_000));
    const id = await p1.command("start");
    await p1.task(id, "Pay_form");
    await node.withSlowBlocks(async () => {
      await p1.complete(id, "Pay_form", { price: 30 });
      await pending(node, p1);
      await passDeadline(network, id);
      assert.equal(await token.read("allowance", payer, network.contract?.address), 300_000);
    });
    await p1.ended(id);
    await until(
      "it is taken back",
      async () => !(await token.read("allowance", payer, network.contract?.address)),
    );
    assert.equal(await token.read("balanceOf", payer), 500_000);
    await assertNoIncident(network);
  };
  await withNetwork(model, body, {
    settings: { chain: { token: token.address, max_token_payment: "500000" } },
  });
});

test("a connector without its engine ends the timers of an idle chain by its own clock", async (t) => {
  // The shared chain's clock is far ahead.
  const anvil = await startAnvil();
  t.after(() => anvil.stop());
  const node = new Lab(anvil, (await lab()).host);
  const [{ path }] = generatedModels({
    notation: `A[p1 onChain]; W[chain onChain @PT2S]; frame[chain f]{ B[p2 tracked] };
      xor[chain]{ done: - | late@PT2S: C[chain onChain] }`,
  });
  const network = new Network(node, path);
  await using(network, async () => {
    const { p1 } = (await network.deploy()).by;
    const engine = await p1.relayEngine();
    t.after(() => engine.close());

    /** @param {import("../lab/participant.js").Settings} settings */
    const runsOut = async (settings) => {
      engine.lead(p1.engine.port);
      await p1.restart(settings);
      const id = await node.withSlowBlocks(async () => {
        const started = p1.command("start");
        await pending(node, p1);
        await node.rpc("evm_mine");
        await pending(node, p1);
        engine.lead();
        return started;
      });
      await node.rpc("evm_mine");
      await until(
        "the case has ended on the chain",
        async () => (await network.view("status", id)) === 2,
      );
    };

    await t.test("on a node that tries calls in a pending block", async () => {
      await runsOut({ chain: { resend_seconds: 3600 } });
      const firings = (await network.transactions()).filter(
        (it) => network.functionOf(it) === "fireTimer",
      );
      assert.equal(firings.length, 2);
    });

    await t.test("on a node that has none", async () => {
      const limited = await node.withLimits(
        (method, [, at]) => method === "eth_estimateGas" && at === "pending" && "no pending block",
      );
      await runsOut({ chain: { node: limited, resend_seconds: 1 } });
    });
  });
});
