// Who can stall: the warnings, their fixes and the report's table.

import assert from "node:assert/strict";
import { test } from "node:test";
import { generatedModels } from "../support/index.js";
import { Editor } from "./editor.js";

const cardOf = (editor) => editor.page.getByRole("region", { name: "Who can stall" });

test("a locked deposit is a warning, and its fixes add deadlines", async (t) => {
  const editor = await Editor.blank(t);
  const notation =
    "Pay[Buyer onChain w:n in:Price=n]; Deliver[Seller tracked]; Accept[Buyer tracked]; Release[chain onChain out:Price>Seller]";
  await editor.openFile(generatedModels({ notation })[0].path, "process");
  await editor.checks("2 problems");
  const fix = "Allow 14 days for “Deliver”, or else pay “Price” to Buyer";
  await editor.button(fix, editor.problems).click();
  await editor.checks("1 problem");
  await editor.shape("Refund Price").waitFor();

  await editor.showView("Who learns what");
  const card = cardOf(editor);
  await card.getByText("Buyer can lock “Price” in the contract for ever").waitFor();
  await editor.assertAccessible();
  await editor.button("Allow 14 days for “Accept”, or else pay “Price” to Seller", card).click();
  await card.getByText("Nobody can lock or gain money by stalling").waitFor();

  await editor.showView("Model");
  await editor.checks("No problems");
  await editor.keys("ControlOrMeta+z");
  await editor.checks("1 problem");
});

test("without its booking, the escrow lets the buyer gain by withholding the address", async (t) => {
  const editor = await Editor.blank(t);
  await editor.openExample("Escrow");
  await editor.showView("Who learns what");
  const card = cardOf(editor);
  await card.getByText("Nobody can lock or gain money by stalling").waitFor();
  const row = (text) => card.getByRole("row").filter({ hasText: text });
  assert.deepEqual(await row("Produce the goods").locator("td").allTextContents(), [
    "Produce the goods",
    "this step",
    "a deadline passes“Fulfil the order” expires. “Payment” goes to Buyer.",
  ]);
  await row("30 days").getByText("unless a hook reverts in “Refund the buyer”").waitFor();

  await editor.button("Book the transport", card).click();
  await editor.pad("Delete").click();
  const warning = "Buyer can make “Fulfil the order” expire by withholding “Delivery address”";
  await editor.problems.getByText(warning).waitFor();

  await editor.showView("Who learns what");
  await row("gains money").getByText("Carrier waits before the frame").waitFor();
  await editor.assertAccessible();
  await editor.choose("Export", /Camunda 7/);
  await editor.page.getByRole("dialog").getByText(warning).waitFor();
});
