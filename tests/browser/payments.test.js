// A deposit is set in the inspector, checked, drawn, reported and saved.

import assert from "node:assert/strict";
import { test } from "node:test";
import { generatedModels } from "../support/index.js";
import { Editor } from "./editor.js";

test("a deposit from its pay-in to the report", async (t) => {
  const editor = await Editor.blank(t);
  const notation = "Pay[Buyer onChain]; Deliver[Seller]; Release[Buyer onChain]";
  await editor.openFile(generatedModels({ notation })[0].path, "process");
  const press = (field, name) => editor.button(name, editor.field(field)).click();

  await editor.select("Pay");
  await press("Payment", "Pay in");
  await editor.field("Deposit").getByRole("textbox").fill("Price");
  await editor.keys("Enter");
  await press("Amounts are in", "Token cents");
  await editor.problems.getByText("never paid out on this path: “Pay” → the end").waitFor();
  await editor.assertAccessible();

  await editor.select("Release");
  await press("Payment", "Pay out");
  await press("Paid to", "Seller");
  await press("When", "If held");
  await editor.shape("Release, task, by Buyer, pays Price to Seller if held").waitFor();
  await editor.keys("ControlOrMeta+z");
  await editor.shape("Release, task, by Buyer, pays Price to Seller, on-chain").waitFor();

  await editor.reload();
  await editor.shape("Pay, task, by Buyer, pays in Price").waitFor();
  const saved = await editor.savedFile();
  assert.match(saved, /ub:currency="tokenCent"/);
  assert.match(saved, /ub:payIn="Price" ub:amount="amount_of_deposit"/);
  assert.match(saved, /ub:payOut="Price" ub:payTo="Seller">/);

  await editor.showView("Who learns what");
  const cells = editor.page.locator(".report-money td");
  assert.deepEqual(await cells.allTextContents(), [
    "can lose itpays at Pay",
    "can gain itis paid at Release",
  ]);
  await editor.assertAccessible();
});
