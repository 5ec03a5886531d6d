// From an empty model to the files for an engine, in as few gestures as the editor allows.

import assert from "node:assert/strict";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import { Editor } from "./editor.js";
import { countGestures } from "./gestures.js";

test("an order with three parties, a decision, a deadline and a deposit takes 22 gestures", async (t) => {
  const m = await Editor.blank(t);
  const gestures = await countGestures(m.page);
  const press = (field, name) => m.button(name, m.field(field)).click();
  const append = async (shape, name) => {
    await m.pad(`Append ${shape}`).click();
    await m.name(name);
  };

  await m.listed("Task").click();
  await m.name("Order goods @Buyer");
  await append("exclusive", "In stock? @Seller");
  await m.field("Assignee").getByRole("textbox").click();
  await m.enter("anna");
  await append("task", "Pay the deposit @Buyer");
  await press("Payment", "Pay in");
  await press("Amounts are in", "gwei");
  await append("task", "Deliver @Carrier");
  await m.pad("Give a deadline").click();
  await m.name("5 days");
  await m.click(m.outline("Deliver"));
  await append("task", "Release the deposit @Chain");
  await press("Payment", "Pay out");
  await press("Paid to", "Seller");
  await m.problems.getByRole("button", { name: /refund it to Buyer/ }).click();
  const zip = unzipSync(await m.exportAll("Camunda 7"));
  assert.equal(await gestures(), 22);

  const file = (path) => strFromU8(zip[path]);
  assert.match(file("local/buyer.bpmn"), /<bpmn:userTask id="order_goods" name="Order goods"/);
  const seller = file("local/seller.bpmn");
  assert.match(seller, /<bpmn:userTask id="in_stock" [^>]*camunda:assignee="anna"/);
  assert.match(file("local/carrier.bpmn"), /<bpmn:userTask id="deliver" /);
  const chain = file("chain.bpmn");
  assert.match(chain, /<bpmn:timeDuration[^>]*>P5D</);
  assert.match(chain, /<bpmn:boundaryEvent [^>]*ub:decision="deliver_deadline"/);
  assert.match(chain, /id="pay_the_deposit" [^>]*ub:payIn="Deposit"/);
  assert.match(chain, /id="release_the_deposit" [^>]*ub:payOut="Deposit" ub:payTo="seller"/);
  assert.match(chain, /ub:payOut="Deposit" ub:payTo="buyer" ub:ifHeld="true"/);

  const eight = unzipSync(await m.exportAll("Camunda 8"));
  assert.match(strFromU8(eight["local/seller.bpmn"]), /assignmentDefinition assignee="anna"/);
});
