// Follows docs/tutorial.md, in the window of a small laptop.

import assert from "node:assert/strict";
import { test } from "node:test";
import { unzipSync } from "fflate";
import { Editor } from "./editor.js";
import { drawTutorial } from "./tutorial.js";

test("the tutorial leads from an empty page to exported files", async (t) => {
  const m = await Editor.open(t);
  await drawTutorial(m);
  await m.click(m.outline("Check stock"));
  await m.field("Assignee").getByRole("textbox").click();
  await m.enter("anna");
  await m.keys("Escape");
  assert.match(await m.savedFile(), /id="check_stock" [^>]*camunda:assignee="anna"/);

  assert.deepEqual((await m.read()).slice(1, 8), [
    "Order goods, task, by Buyer, tracked",
    "Check stock, task, by Seller, tracked",
    "In stock?, rule task, by Seller, decides in_stock",
    "exclusive split, by chain",
    "Pay, task, by Buyer, on-chain",
    "Ship goods, task, by Seller",
    "Decline, task, by Seller, then the process ends",
  ]);
  assert.deepEqual(Object.keys(unzipSync(await m.exportAll())).sort(), [
    "chain.bpmn",
    "local/buyer.bpmn",
    "local/seller.bpmn",
    "pia.bpmn",
    "psa.bpmn",
  ]);
});
