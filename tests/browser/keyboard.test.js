// Drawing with the keyboard alone.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { unzipSync } from "fflate";
import { Editor } from "./editor.js";

/** Presses a key until the focus is on `target`. */
async function reach(editor, target, key = "Tab") {
  for (let presses = 0; presses < 80; presses++) {
    if (await target.evaluate((it) => it === document.activeElement)) return;
    await editor.keys(key);
  }
  assert.fail(`${key} does not lead to ${target}`);
}

async function chooseByKeys(editor, menu, item, key) {
  await reach(editor, editor.button(menu, editor.page.getByRole("banner")), key);
  await editor.keys("Enter");
  await reach(editor, editor.page.getByRole("menuitem", { name: item }).first(), "ArrowDown");
  await editor.keys("Enter");
}

async function append(editor, shape, name) {
  await editor.command("a", shape);
  if (name) await editor.name(name);
}

test("every kind of block is drawn and exported without a pointer", async (t) => {
  const m = await Editor.open(t, { viewport: { width: 1920, height: 1080 } });
  await chooseByKeys(m, "Open", "New model");
  await m.shows("Untitled");

  await append(m, "task", "Order");
  await m.command("p", "Buyer");
  await m.command("o", "Goods");
  await append(m, "exclusive", "In stock?");
  await m.command("p", "Seller");
  await m.command("i", "Goods");
  await append(m, "task", "Pick");
  await m.keys("Shift+E");
  await m.name("yes");
  await m.keys("ArrowLeft");
  await append(m, "loop", "Make");
  await m.keys("ArrowRight");
  await append(m, "task", "Assemble");
  await m.command("Control+f", "In stock");
  await append(m, "task", "Decline");

  await m.keys("End");
  await append(m, "parallel");
  await append(m, "task", "Pay");
  await m.command("c", "on-chain");
  await m.keys("ArrowLeft");
  await append(m, "sub-process", "Deliver");
  await m.keys("ArrowRight", "ArrowRight", "e");
  await m.name("Ship");
  await m.command("c", "tracked");
  await m.checks("1 problem");
  await m.command("f", "");
  await m.checks("No problems");

  assert.deepEqual(await m.shapes(), [
    "start event, by Buyer",
    "Order, task, by Buyer",
    "In stock?, rule task, by Seller, decides in_stock",
    "exclusive split, by Seller",
    "Pick, task, by Seller",
    "Make, loop, by Seller, repeats while again",
    "start event",
    "Assemble, task, by Seller",
    "Another round?, rule task, by Seller, decides again",
    "end event",
    "Decline, task, by Seller",
    "exclusive join, by Seller",
    "parallel split, by chain",
    "Pay, task, by Seller, on-chain",
    "Deliver, sub-process, by chain",
    "start event",
    "Ship, task, by Seller, tracked",
    "end event",
    "parallel join, by chain",
    "end event, by chain",
  ]);
  const saved = (await m.download(() => m.keys("Control+s"))).bytes.toString();
  assert.deepEqual(
    [...saved.matchAll(/ub:outcome="(\w+)"/g)].map((match) => match[1]),
    ["true", "false", "option_3"],
  );
  assert.match(saved, /name="yes"/);
  const zip = await m.download(() => chooseByKeys(m, "Export", "Plain BPMN", "Shift+Tab"));
  assert.ok("local/seller.bpmn" in unzipSync(zip.bytes));
});

test("items are moved, wrapped, copied and deleted, and all of it is undone", async (t) => {
  const m = await Editor.blank(t);
  for (const name of ["A", "B", "C"]) await append(m, "task", name);
  const states = [await m.summary()];
  const gives = async (inside) => {
    states.push(`start event | ${inside} | end event`);
    assert.equal(await m.summary(), states.at(-1));
  };

  await m.keys("Alt+ArrowLeft");
  await gives("A | C | B");
  await m.command("m", "after b");
  await gives("A | B | C");
  await m.keys("Shift+ArrowLeft");
  await m.command("w", "parallel");
  await gives("A | parallel split | B | C | parallel join");
  await m.keys("ArrowRight", "ArrowRight", "Alt+ArrowRight");
  await gives("A | parallel split | B | C | parallel join");
  await m.keys("Alt+ArrowUp");
  await gives("A | parallel split | C | B | parallel join");
  await m.keys("ArrowLeft", "Shift+W");
  await gives("A | C | B");
  await m.keys("Home", "ArrowRight", "Control+d");
  await gives("A | A | C | B");
  await m.keys("Control+x");
  await gives("A | C | B");
  await m.keys("End", "Control+v");
  await gives("A | C | B | A");
  await m.keys("Backspace");
  await gives("A | C | B");
  await m.keys("Delete");
  await gives("A | C");

  for (const state of states.toReversed().slice(1)) {
    await m.keys("Control+z");
    assert.equal(await m.summary(), state);
  }
  for (const [step, state] of states.slice(1).entries()) {
    await m.keys(step % 2 ? "Control+y" : "Control+Shift+Z");
    assert.equal(await m.summary(), state);
  }
});

test("keys typed into a box are text, and Escape drops them", async (t) => {
  const m = await Editor.blank(t);
  await m.command("a", "task");
  await m.nameBox.waitFor();
  await m.page.keyboard.type("wrap a clip?");
  await m.keys("Backspace", "Enter", "e");
  await m.page.keyboard.type("gone");
  await m.keys("Escape", "Enter");
  await m.page.keyboard.type("also gone");
  await m.keys("Escape");
  assert.equal(await m.summary(), "start event | wrap a clip | end event");

  await m.keys("Enter", "Control+a");
  await m.page.keyboard.type("Saved");
  const saved = await m.download(() => m.keys("Control+s"));
  assert.match(saved.bytes.toString(), /<bpmn:task [^>]*name="Saved"/);
});

test("a rule task is made to repeat an earlier decision", async (t) => {
  const m = await Editor.blank(t);
  await append(m, "exclusive", "First");
  await m.keys("End");
  await append(m, "exclusive", "Second");
  await m.keys("Enter");
  await reach(m, m.field("How it is decided").getByRole("button"));
  await m.command("Enter", "first");
  await reach(m, m.button("false", m.field("True if that was")));
  await m.keys("Space");
  assert.match(await m.savedFile(), /ub:repeats="first" ub:when="true false"/);
});

test("docs/shortcuts.md lists what the shortcut sheet does", async (t) => {
  const m = await Editor.open(t, { userAgent: "Linux" });
  await m.keys("?");
  const rows = m.page.locator(".shortcuts dl > div");
  await rows.first().waitFor();
  const sheet = await rows.evaluateAll((all) =>
    all.map((row) => [...row.querySelectorAll("dt, kbd")].map((it) => it.textContent)),
  );
  const manual = await readFile(new URL("../../docs/shortcuts.md", import.meta.url), "utf8");
  const listed = [...manual.matchAll(/^\| ([^|]+) \| `([^|]+)` \|/gm)];
  assert.deepEqual(
    listed.map(([, label, keys]) => [label, ...keys.split("`, `")]),
    sheet,
  );
});
