// What an engine needs is set in the inspector, for drawn and imported models alike.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import { root } from "../support/index.js";
import { Editor } from "./editor.js";

const box = (m, field) => m.field(field).getByRole("textbox");

async function type(m, field, text) {
  await box(m, field).fill(text);
  await m.keys("Enter");
}

async function append(m, shape, name) {
  await m.command("a", shape);
  await m.name(name);
}

test("a condition is completed, checked, and follows its variable into the export", async (t) => {
  const m = await Editor.blank(t);
  await type(m, "Id", "my order");
  await m.field("Id").getByRole("alert").getByText("“my_order” would do").waitFor();
  await type(m, "Id", "orders");
  await m.keys("Escape");
  await append(m, "task", "Quote @Seller");
  await m.command("o", "Price");
  await append(m, "exclusive", "Cheap? @Buyer");
  await m.inspector.getByText("A person at Buyer decides.").waitFor();

  const condition = "Condition for “true”";
  await box(m, condition).focus();
  await m.enter("pr");
  assert.equal(await box(m, condition).inputValue(), "price");
  await m.enter(" <");
  await m.field(condition).getByText("Something must follow “<”.").waitFor();
  await m.page.keyboard.insertText(" p");
  await m.inspector.getByRole("option", { name: /Buyer will then be told “Price”/ }).waitFor();
  await m.assertAccessible();
  await m.keys("Backspace");
  await m.enter("100");
  await m.field(condition).getByText("set its type to Integer").waitFor();
  await m.inspector.getByText("The first condition that holds decides.").waitFor();
  assert.equal(await m.inspector.getByText(/a person/i).count(), 0);

  await m.listed("Price").click();
  await m.button("Integer", m.field("Type")).click();
  await type(m, "Variable", "netPrice");
  await m.reload();
  const buyer = strFromU8(unzipSync(await m.exportAll("Camunda 7"))["local/buyer.bpmn"]);
  assert.match(buyer, /<bpmn:process id="orders_buyer"/);
  assert.match(buyer, /id="cheap" [^>]*camunda:expression="\$\{\(netPrice &lt; 100\) \? /);
});

test("an imported setting is shown, and its edit changes nothing else", async (t) => {
  const m = await Editor.blank(t);
  await m.openFile(join(root, "tests/formats/models/camunda8-attributes.bpmn"), "Purchase");
  await m.showView("Model");
  const before = await m.savedFile();
  await m.command("Control+f", "Insure");
  assert.equal(await box(m, "Topic or job type").inputValue(), "insurance");
  await type(m, "Topic or job type", "cover");
  assert.equal(await m.savedFile(), before.replace('type="insurance"', 'type="cover"'));
  await m.keys("Control+z");
  assert.equal(await m.savedFile(), before);
});

test("a branch ends early and goes on again, and the gateways follow", async (t) => {
  const m = await Editor.blank(t);
  await append(m, "exclusive", "In stock? @Seller");
  await append(m, "task", "Decline");
  await m.keys("End");
  await append(m, "task", "Pay @Buyer");
  const drawn = await m.summary();
  await m.select("Decline");
  await m.keys("x");
  assert.deepEqual((await m.shapes()).slice(2, -1), [
    "exclusive split, by Seller",
    "Decline, task, by Seller, then the process ends",
    "Pay, task, by Buyer",
    "exclusive join, by Buyer",
  ]);
  assert.equal(await m.pane().locator(".ub-early-end").count(), 1);
  await m.checks("No problems");

  await m.select("exclusive join");
  await m.field("Actor of the join").getByText("Follows its neighbours").waitFor();
  await m.button("Let branch 1 go on", m.field("Branch 1, ends early")).click();
  await m.pick("Pay");
  assert.equal(await m.summary(), drawn);
  assert.equal(await m.pane().locator(".ub-early-end").count(), 0);
});
