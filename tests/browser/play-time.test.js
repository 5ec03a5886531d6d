// Time, events and deposits in Play.

import assert from "node:assert/strict";
import { test } from "node:test";
import { generatedModels } from "../support/index.js";
import { examplePath } from "./models.js";
import { Player } from "./player.js";

async function deposits(player) {
  const section = (await player.record("Data")).locator(".play-deposits");
  return (await section.innerText()).replace(/\s+/g, " ");
}

test("a deadline passes, its cancellation reaches each party, and the deposit goes back", async (t) => {
  const player = await Player.open(t);
  await player.openFile(examplePath("escrow"), "Escrow");
  await player.judges("Verified");
  await player.showView("Play");
  assert.ok(await player.button("Let time pass", player.clock).isDisabled());
  await player.perform("Name the delivery address");
  await player.perform("Book the transport");
  await player.perform("Pay into escrow", { values: { Price: "900" } });
  assert.match(await deposits(player), /Payment 900 Buyer → held/);
  assert.deepEqual(await player.offers(), ["Fulfil the order: late", "Produce the goods"]);
  await player.assertAccessible();

  await player.page.getByLabel("Every step").check();
  await player.letPass("30 days");
  await player.clock.getByText("After 30 days").waitFor();
  await player.perform("Refund the buyer", { choice: "Take step" });
  assert.match(await deposits(player), /Payment 900 Buyer → Buyer/);
  assert.match(await player.holdings("supplier"), /not yet cancelled/);
  assert.equal(await player.pane("local/supplier").locator(".token.void").count(), 1);
  assert.match(await player.offer("Produce the goods").innerText(), /count for nothing/);
  await player.perform("Produce the goods");
  await player.assertAccessible();

  await player.page.getByLabel("Every step").uncheck();
  await player.next.getByText("The case has ended, after 5 transactions").waitFor();
  const sequence = await player.record("Sequence");
  const cancelled = await sequence.locator(".cancellation .visually-hidden").allTextContents();
  assert.deepEqual(cancelled.map((text) => text.split(" ")[0]).sort(), ["Carrier", "Supplier"]);
  assert.equal(await sequence.locator(".void").getAttribute("data-task"), "Produce");
  for (const pane of ["global", "local/supplier", "local/carrier", "chain"]) {
    assert.deepEqual(await player.tokens(pane), [], pane);
  }
});

test("reminders come round until the answer, and any event can be fired", async (t) => {
  const notation = `E[p1 first c]; xor[p1]{ ordered@message=Order: - | quiet@P30D: - };
    sub[p1]{ Answer[p2] | remind@R/P3D: Nudge[p1] }`;
  const player = await Player.open(t);
  await player.openFile(generatedModels({ notation })[0].path);
  await player.named("Nudge").waitFor();
  await player.showView("Play");
  assert.match(await player.offer("E").innerText(), /Message: Order.*Timer, due in 30 days/s);
  await player.perform("E", { choice: "ordered" });
  await player.clock.getByText("No time has passed").waitFor();

  await player.letPass("3 days");
  await player.perform("Nudge");
  await player.page.keyboard.press("t");
  await player.clock.getByText("After 6 days").waitFor();
  await player.perform("Answer");
  assert.deepEqual(await player.offers(), ["Nudge"]);
  await player.perform("Nudge");
  await player.next.getByText("The case has ended").waitFor();
  assert.deepEqual(await player.tasksDone(), ["E", "Nudge", "Answer", "Nudge"]);
});
