import assert from "node:assert/strict";
import { test } from "node:test";
import { Player } from "./player.js";

const PARTS = ["local/buyer", "local/carrier", "local/insurer", "local/supplier", "chain"];

async function assertEnded(player, transactions) {
  const summary = `The case has ended, after ${transactions} transactions and 1 message.`;
  await player.next.getByText(summary).waitFor();
  for (const pane of ["global", ...PARTS]) assert.deepEqual(await player.tokens(pane), [], pane);
  const signed = (await player.record("Transactions")).getByRole("listitem");
  assert.equal(await signed.count(), transactions);
}

test("procurement plays to its end through two rounds and both outcomes", async (t) => {
  const player = await Player.open(t);
  await player.showView("Play");
  assert.deepEqual(await player.tokens("local/supplier"), []);
  await player.perform("Specify the goods", { values: { Specification: "<b>bolts</b>" } });
  for (const pane of ["global", "local/supplier"]) {
    assert.deepEqual(await player.tokens(pane), ["Quote"]);
  }
  assert.deepEqual(await player.tokens("chain"), ["Quote_end"]);
  assert.match(await player.holdings("supplier"), /running Specification "<b>bolts<\/b>"/);
  assert.match(await player.holdings("chain"), /Specification hash only/);

  await player.perform("Quote a price", { values: { Price: "900" } });
  await player.perform("Ask for another quote?", { choice: "another round" });
  await player.perform("Quote a price", { values: { Price: "750" } });
  assert.match(await player.holdings("buyer"), /Price 750/);
  await player.perform("Ask for another quote?", { choice: "leave the loop" });
  await player.perform("Commit the deposit");
  await player.perform("Name the delivery address", { values: { "Delivery address": "Dock 4" } });
  assert.match(await player.holdings("carrier"), /Dock 4/);
  assert.doesNotMatch(await player.holdings("chain"), /Delivery address/);
  await player.assertAccessible();

  assert.deepEqual(await player.offers(), ["Insure the shipment", "Produce the goods"]);
  await player.perform("Produce the goods");
  await player.perform("Insure the shipment");
  await player.pane("global").locator(".token.ready").dispatchEvent("pointerdown");
  await player.perform("Goods accepted?", { choice: "yes" });
  await assertEnded(player, 17);
  const rounds = ["Specify", "Quote", "Judge", "Quote", "Judge"];
  const shared = [...rounds, "Commit", "Address", "Produce", "Insure", "Ship", "Inspect"];
  assert.deepEqual(await player.tasksDone(), [...shared, "Release"]);

  await player.button("Step back").click();
  assert.deepEqual(await player.offers(), ["Goods accepted?"]);
  await player.perform("Goods accepted?", { choice: "no" });
  await player.perform("Assess the claim");
  await assertEnded(player, 19);
  assert.deepEqual(await player.tasksDone(), [...shared, "Assess", "Refund"]);
  await player.assertAccessible();

  // Back to before the only message, to watch it travel.
  await player.page.getByLabel("Every step").check();
  await (await player.record("Sequence")).locator(".message button").click();
  await player.perform("Send Delivery address to Carrier", { choice: "Take step" });
  const messages = await player.record("Messages");
  assert.match(await messages.innerText(), /Dock 4.*Buyer.*Carrier.*in flight/s);
  await player.perform("Receive Delivery address from Buyer", { choice: "Take step" });
  assert.match(await messages.innerText(), /received/);
});

test("a decision table decides by the values typed, and a case can run by itself", async (t) => {
  const player = await Player.open(t);
  await player.openExample("Insurance claim");
  await player.showView("Play");
  await player.offer("File the claim").getByLabel("Claimed amount").fill("much");
  assert.ok(await player.button("Do it").isDisabled());
  for (const [amount, cause, next] of [
    ["1001", "storm", "Survey the damage"],
    ["1000", "theft", "Explain the refusal"],
    ["1000", "storm", "Pay in full"],
  ]) {
    await player.perform("File the claim", { values: { "Claimed amount": amount, Cause: cause } });
    assert.deepEqual(await player.offers(), [next]);
    if (next !== "Pay in full") await player.button("Restart").click();
  }
  await player.button("Let it run").click();
  await player.next.getByText(/^The case has ended/).waitFor();
  assert.deepEqual(await player.tasksDone(), ["File", "Route", "PayInFull", "Acknowledge"]);
});
