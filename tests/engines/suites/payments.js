import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeFunctionData, parseEther } from "viem";
import { MANNER } from "../../contract/tokens.js";
import { deployToken } from "../lab/token.js";
import { lab, withNetwork } from "./fixture.js";

/** @typedef {import("../lab/network.js").Network} Network */

/** The seller's price is paid to it if the buyer accepts, and the seller's bond always returns. */
const ESCROW = `Quote[seller tracked w:price]; Look[buyer r:price];
  Pay[buyer onChain r:price in:Price=price]; Pledge[seller onChain w:bond in:Bond=bond];
  Judge[buyer accepted];
  xor[chain]{ Release[chain onChain out:Price>seller] | Refund[chain onChain out:Price>buyer] };
  Return[chain onChain out:Bond>seller]`;

/** @param {Network} network */
async function assertNoTransactionFailed(network) {
  const transactions = await network.transactions();
  for (const { hash } of transactions) {
    assert.equal((await network.lab.rpc("eth_getTransactionReceipt", hash)).status, "0x1");
  }
  return transactions;
}

test("a deposit of the coin is paid in within the limit, paid out, and fetched once after a crash", () =>
  withNetwork(`(currency ether): ${ESCROW}`, async (network) => {
    const { buyer, seller } = network.by;
    await network.start();
    const caseId = await seller.command("start");
    await seller.complete(caseId, "Quote", { price: -2 });
    const negative = await seller.incident();
    assert.match(negative.incidentMessage, /cannot be negative/);
    await seller.retry(negative, { price: 2 });

    assert.deepEqual(await buyer.complete(caseId, "Look"), { price: 2 });
    const limited = await buyer.incident();
    assert.match(limited.incidentMessage, /asks for 2 ether, and chain.max_payment allows 1 ether/);
    await buyer.restart({ chain: { max_payment: "2 ether" } });
    await buyer.retry(limited);
    await seller.complete(caseId, "Pledge_form", { bond: 1 });
    await seller.ended(caseId);

    // The receiver is away when it is paid, and holds up nobody.
    await seller.kill();
    await buyer.complete(caseId, "Judge", { accepted_outcome: "true" });
    await buyer.ended(caseId);
    await network.movements(caseId, 4);
    const balance = async (/** @type {string | undefined} */ account) =>
      BigInt(await network.lab.rpc("eth_getBalance", account, "latest"));
    const before = await balance(seller.account.address);
    await seller.start();
    await seller.connector.prints(/fetched our credit/);
    await seller.restart();
    assert.deepEqual((await seller.status(caseId)).waits, []);

    const [one, two, three] = ["1", "2", "3"].map((ether) => parseEther(ether));
    assert.deepEqual(await network.movements(caseId, 5), [
      `PaidIn buyer ${two}`,
      `PaidIn seller ${one}`,
      `PaidOut seller ${two}`,
      `PaidOut seller ${one}`,
      `Withdrawn seller ${three}`,
    ]);
    assert.ok((await balance(seller.account.address)) - before > parseEther("2.99"));
    assert.equal(await balance(network.contract?.address), 0n);
    await assertNoTransactionFailed(network);
  }));

test("cases that pay in a token at once share its allowance, and leave none", async () => {
  const node = await lab();
  const { address: token, abi, issuer, call, read } = await deployToken(node);
  await node.sendAs(issuer, call("behave", MANNER.silent, issuer, "0x"));

  const body = async (/** @type {Network} */ network) => {
    const { buyer, seller } = network.by;
    const [payer, payee] = [buyer, seller].map(({ account }) => account.address);
    const contract = network.contract?.address;
    buyer.configure({ chain: { token: issuer } });
    assert.match(await buyer.refusal("run"), /pays in the token 0x\w+, and chain.token is 0x/);
    buyer.configure({ chain: { token } });
    await node.sendAs(issuer, call("mint", payer, 1_000_000));
    await node.sendAs(issuer, call("mint", payee, 40_000));
    await network.start();

    const prices = [30, 50];
    const cases = [await seller.command("start"), await seller.command("start")];
    for (const [at, id] of cases.entries()) {
      await seller.complete(id, "Quote", { price: prices[at] });
      await buyer.task(id, "Look");
    }
    await Promise.all(cases.map((id) => buyer.complete(id, "Look")));
    await seller.complete(cases[0], "Pledge_form", { bond: 51 });
    const limited = await seller.incident();
    assert.match(limited.incidentMessage, /asks for 510000 .*max_token_payment allows 500000/);
    await seller.retry(limited, { bond: 0 });
    await seller.complete(cases[1], "Pledge_form", { bond: 4 });
    for (const [at, id] of cases.entries()) {
      await buyer.complete(id, "Judge", { accepted_outcome: `${at === 0}` });
    }

    assert.deepEqual(await network.movements(cases[0], 3), [
      "PaidIn buyer 300000",
      "PaidOut seller 300000",
      "Withdrawn seller 300000",
    ]);
    assert.deepEqual((await network.movements(cases[1], 6)).slice(4).sort(), [
      "Withdrawn buyer 500000",
      "Withdrawn seller 40000",
    ]);
    const balances = [payer, payee, contract].map((account) => read("balanceOf", account));
    assert.deepEqual(await Promise.all(balances), [700_000, 340_000, 0]);
    const approvals = (await assertNoTransactionFailed(network))
      .filter(({ from, to }) => to === token && from === payer.toLowerCase())
      .map(({ input }) => decodeFunctionData({ abi, data: input }).args?.[1]);
    assert.deepEqual(approvals.sort(), [300_000n, 500_000n]);
    assert.equal(await read("allowance", payer, contract), 0);
  };
  const settings = { chain: { token, max_token_payment: "500000" } };
  await withNetwork(`(currency tokenCent): ${ESCROW}`, body, { settings });
});
