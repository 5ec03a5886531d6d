// Waits, first events, deadlines and reminders are drawn, changed and kept.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/index.js";
import { Editor } from "./editor.js";

const RENTAL = join(root, "web/worker/tests/samples/timed.bpmn");

/** Tasks in a row, drawn by keyboard. The last stays selected. */
async function withTasks(t, ...names) {
  const editor = await Editor.blank(t);
  await editor.pane().getByRole("tree").focus();
  for (const name of names) {
    await editor.command("a", "Task");
    await editor.name(name);
  }
  return editor;
}

async function type(editor, field, text) {
  await editor.field(field).getByRole("textbox").fill(text);
  await editor.keys("Enter");
}

test("a wait takes a time in words, and one that cannot be read is a finding", async (t) => {
  const editor = await Editor.blank(t);
  await editor.drag(editor.listed("Wait"), await editor.plus("start event"));
  await editor.name("soon");
  await editor.problems.getByText(/The time “soon” .* cannot be read/).waitFor();

  await type(editor, "Time", "two weeks");
  await editor.shape("14 days, timer wait").waitFor();
  assert.equal(await editor.field("Time").getByRole("textbox").inputValue(), "14 days");
  assert.match(await editor.savedFile(), /<bpmn:timeDuration[^>]*>P14D</);

  await editor.button("Message", editor.field("Waits for")).click();
  await type(editor, "Message name", "Bank <confirms>");
  await editor.shape("Bank <confirms>, message wait").waitFor();
  await editor.checks("No problems");
});

test("a deadline is dropped on a task, gets a way of its own, and goes again", async (t) => {
  const editor = await withTasks(t, "Ask", "Answer");
  await editor.keys("Escape");
  await editor.drag(editor.listed("Deadline"), editor.outline("Answer"));
  await editor.name("3 days");
  await editor.command("a", "Task");
  await editor.name("Give up");
  await editor.select("Answer");
  await editor.command("a", "Task");
  await editor.name("Thank");
  const drawn =
    "start event | Ask | Answer | Thank | 3 days | Give up | exclusive join | end event";
  assert.equal(await editor.summary(), drawn);
  assert.match(await editor.savedFile(), /<bpmn:boundaryEvent [^>]*attachedToRef="answer"/);

  await editor.select("3 days");
  await editor.keys("Delete");
  await editor.says("The event went with the steps on its way");
  assert.equal(await editor.summary(), "start event | Ask | Answer | Thank | end event");
  await editor.keys("Control+z");
  assert.equal(await editor.summary(), drawn);
});

test("several steps get one deadline by keyboard, and findings mend it for the chain", async (t) => {
  const editor = await withTasks(t, "Pack", "Ship");
  await editor.keys("Shift+ArrowLeft", "d");
  await editor.name("1 month");
  await editor.shape("1 month, timer boundary event, arbiter Participant").waitFor();
  await editor.checks("No problems");
  await editor.assertAccessible();

  await editor.select("Ship");
  await editor.command("c", "Tracked");
  await editor.problems.locator(".fixes").getByRole("button").first().click();
  await editor.problems.getByText(/the chain has no calendar/).waitFor();
  await editor.button("Make it “30 days”", editor.problems).click();
  await editor.shape("30 days, timer boundary event, arbiter chain").waitFor();
  await editor.checks("No problems");
});

test("a first event gets more events, and the join follows its actor", async (t) => {
  const editor = await withTasks(t, "Bill");
  await editor.command("a", "First event");
  await editor.name("Paid?");
  await editor.keys("b");
  await editor.name("2030-01-31 12:00 UTC");
  await editor.command("r", "Signal");
  await editor.keys("t");
  await editor.name("Recall");
  assert.equal(await editor.field("Outcome").getByRole("textbox").inputValue(), "signalled");
  await editor.command("p", "Seller");
  assert.deepEqual((await editor.shapes()).slice(2, -1), [
    "Paid?, event-based gateway, by Seller",
    "message event, by Seller",
    "7 days, timer event, by Seller",
    "Recall, signal event, by Seller",
    "exclusive join, by Seller",
  ]);
  await editor.checks("No problems");
});

test("a reminder is added to off-chain work only, and deleted alone", async (t) => {
  const editor = await withTasks(t, "Answer");
  await editor.command("c", "Tracked");
  await editor.keys("Shift+R");
  await editor.says("can have a deadline, but no reminder");
  await editor.keys("Control+z", "Shift+R");
  await editor.name("every week, 4 times");
  await editor.shape("every 7 days, 4 times, non-interrupting timer start event").waitFor();
  assert.match(await editor.savedFile(), /<bpmn:timeCycle[^>]*>R4\/P7D</);
  await editor.keys("Escape");
  await editor.select("every 7 days");
  await editor.keys("Delete");
  const left = "start event | sub-process | start event | Answer | end event | end event";
  assert.equal(await editor.summary(), left);
});

test("events are linked across panes, spoken in their place, explained and kept", async (t) => {
  const editor = await Editor.open(t);
  await editor.openFile(RENTAL, "Rental");
  await editor.showView("Parties");
  await editor.fit();
  const level = (key) => editor.part(key).getAttribute("aria-level");
  const keys = ["agree", "ring", "silent", "withdraw", "agreed_join", "paid", "refund", "end"];
  assert.deepEqual(await Promise.all(keys.map(level)), ["1", "3", "2", "2", "1", "2", "2", "1"]);

  await editor.click(editor.part("no_keys").locator(".ub-outline"));
  await editor.pane("chain").locator(".selected[data-key=no_keys]").waitFor();
  const cancel = editor.pane("local/owner").locator(".linked", { hasText: "cancel event" });
  await editor.click(cancel.locator(".ub-outline"));
  await editor.pane().locator(".linked[data-key=no_keys]").waitFor();
  await editor.assertAccessible();

  await editor.showView("Rules");
  await editor.page.getByRole("button", { name: /^L1/ }).click();
  await editor.settled();
  await editor.button("Forward").click();
  await editor.page.getByText(/^Tenant .* from Owner whether that was done or cut short/).waitFor();

  const saved = await editor.savedFile();
  await editor.reload();
  assert.equal(await editor.savedFile(), saved);
});
