// Drawing with the mouse.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import { Editor, centre } from "./editor.js";

const PROCUREMENT = new URL("../../examples/procurement.bpmn", import.meta.url);
const LARGE = { viewport: { width: 1920, height: 1080 } };

/**
 * Replaces each id, and each reference to it, by the position at which it is declared. The marks of
 * what the editor has yet to choose go too.
 */
function withoutIds(xml) {
  const ids = [...xml.matchAll(/ id="([^"]*)"/g)].map((match) => match[1]);
  const positions = new Map(ids.map((id, position) => [id, `#${position}`]));
  // These name elements of other files.
  const foreign = /( ub:(?:ref|waitFor|of|cause)=")([^"]*)/g;
  for (const [, , id] of xml.matchAll(foreign)) {
    if (!positions.has(id)) positions.set(id, `#${positions.size}`);
  }
  return xml
    .replace(/(<bpmn:\w+Gateway [^>]*?) ub:derived="true"/g, "$1")
    .replaceAll(' ub:provisionalId="true"', "")
    .replace(/(?<= ub:nodes=")[^"]*/g, (ids) => ids.replace(/\S+/g, (id) => positions.get(id)))
    .replace(/(<bpmn:message [^>]*name=")[^"]*/g, "$1")
    .replace(/(?<=(?<! name)="|>)[^"<>\s]+(?=["<])/g, (word) => positions.get(word) ?? word);
}

async function exportsOf(editor) {
  const generated = Object.entries(unzipSync(await editor.exportAll()));
  const files = generated.map(([path, bytes]) => [path, strFromU8(bytes)]);
  files.push(["global", await editor.savedFile()]);
  return new Map(files.map(([path, xml]) => [path, withoutIds(xml)]));
}

/** An empty model with these tasks in a row. */
async function withTasks(t, ...names) {
  const editor = await Editor.blank(t);
  for (const name of names) {
    await editor.listed("Task").click();
    await editor.name(name);
  }
  return editor;
}

test("procurement, drawn from an empty page, exports as the example does", async (t) => {
  const m = await Editor.blank(t, LARGE);
  const example = await readFile(PROCUREMENT, "utf8");
  const type = async (field, text) => {
    await m.field(field).getByRole("textbox").fill(text);
    await m.keys("Tab");
  };
  const document = (name) => {
    const after = example.slice(example.indexOf(`name="${name}"`));
    return type("Documentation", after.match(/<bpmn:documentation>([^<]*)/)[1]);
  };
  const describe = async (name, { actor, badge, reads, writes }) => {
    if (actor) {
      await m.pad("Assign an actor").click();
      await m.pick(actor);
    }
    if (badge) {
      await m.pad("Set the chain badge").click();
      await m.pick(badge);
    }
    if (reads) await m.drag(m.listed(reads), m.outline(name));
    if (writes) await m.drag(m.outline(name), m.listed(writes));
    await document(name);
  };
  const task = async (name, properties) => {
    await m.name(name);
    await describe(name, properties);
  };

  await type("Name", "Procurement");
  await document("Procurement");
  await m.listed("Participant").dblclick();
  await m.name("Buyer");
  for (const actor of ["Carrier", "Insurer", "Supplier"]) {
    await m.listed("New actor").click();
    await m.name(actor);
  }
  for (const [name, storage, kind] of [
    ["Delivery address", "Off-chain", "Text"],
    ["Certificate", "Digest", "Text"],
    ["Deposit", "On-chain", "Integer"],
    ["Price", "On-chain", "Integer"],
    ["Specification", "Digest", "Text"],
  ]) {
    await m.listed("Data object").click();
    await m.name(name);
    await m.field("Chain badge").getByText(storage, { exact: true }).click();
    await m.button(kind, m.field("Type")).click();
  }
  // A file lists the badges of data by id, and an object keeps the id of its first name.
  await m.listed("Certificate").click();
  await type("Name", "Quality certificate");

  await m.drag(m.listed("Task"), await m.plus("start event"));
  await task("Specify the goods", { badge: "Tracked", writes: "Specification" });

  await m.pad("Append loop").click();
  await m.name("Negotiate the price");
  await m.click(m.outline("Another round?"), { clickCount: 2 });
  await task("Ask for another quote?", { reads: "Price" });
  await type("Decision", "renegotiate");
  await m.pad("Append task").click();
  await task("Quote a price", {
    actor: "Supplier",
    badge: "Tracked",
    reads: "Specification",
    writes: "Price",
  });

  await m.click(await m.plus("Negotiate the price"));
  await m.pick("Task");
  await task("Commit the deposit", { badge: "On-chain", reads: "Price", writes: "Deposit" });
  await m.pad("Append task").click();
  await task("Name the delivery address", { writes: "Delivery address" });

  await m.pad("Append parallel block").click();
  await m.pad("Append task").click();
  await task("Produce the goods", {
    actor: "Supplier",
    badge: "Tracked",
    reads: "Specification",
    writes: "Quality certificate",
  });
  await m.pad("Append task").click();
  await task("Ship the goods", { reads: "Delivery address" });
  await m.drag(m.listed("Carrier"), m.outline("Ship the goods"));
  await m.drag(m.listed("Task"), await m.plus("parallel split", 1));
  await task("Insure the shipment", { actor: "Insurer", badge: "Tracked", reads: "Price" });

  await m.drag(m.listed("Exclusive"), await m.plus("parallel join"));
  await task("Goods accepted?", { badge: "Tracked", reads: "Quality certificate" });
  await type("Decision", "accepted");
  await m.pad("Append task").click();
  await task("Release the deposit", { actor: "Chain", reads: "Deposit" });
  await m.drag(m.listed("Task"), await m.plus("exclusive split", 1));
  await task("Assess the claim", {
    actor: "Insurer",
    badge: "Tracked",
    reads: "Quality certificate",
  });
  await m.pad("Append task").click();
  await task("Refund the deposit", { actor: "Chain", reads: "Deposit" });
  await m.keys("Escape", "Escape");
  for (const [outcome, name] of Object.entries({ true: "yes", false: "no" })) {
    await m.click(m.pane().locator(".part.flow").getByText(outcome), { clickCount: 2 });
    await m.name(name);
  }

  await m.problems.locator(".fixes button").first().click();
  await m.checks("No problems");
  const drawn = await exportsOf(m);

  await m.openExample("Supply chain");
  await m.openExample("Procurement");
  const expected = await exportsOf(m);
  assert.match(await m.savedFile(), /id="Specify"/);
  assert.equal(expected.size, 8);
  assert.deepEqual([...drawn.keys()], [...expected.keys()]);
  for (const [path, xml] of expected) assert.equal(drawn.get(path), xml, path);
});

test("a drag lights the flows that take it, moves on release, and stops on Escape", async (t) => {
  const m = await withTasks(t, "A", "B", "C");
  await m.listed("Exclusive").click();
  await m.name("D");
  const before = await m.summary();

  await m.hold(m.outline("A"), await m.plus("exclusive split", 1));
  assert.equal(await m.page.locator(".flow-plus.target").count(), 7);
  assert.equal(await m.page.locator(".flow-plus.aimed").count(), 1);
  await m.keys("Escape");
  await m.page.mouse.up();
  assert.equal(await m.summary(), before);

  await m.drag(m.outline("A"), await m.plus("exclusive split", 1));
  await m.keys("Escape");
  await m.drag(m.outline("exclusive join"), await m.plus("start event"));
  const moved = "start event | D | exclusive split | A | exclusive join | B | C | end event";
  assert.equal(await m.summary(), moved);

  await m.drag(m.outline("D"), await m.plus("exclusive split"));
  await m.says("A block cannot move into itself.");
  await m.drag(m.outline("B"), { x: 600, y: 600 });
  await m.says("To move one, drop it on a flow.");
  assert.equal(await m.summary(), moved);
  await m.keys("Control+z", "Control+z");
  assert.equal(await m.summary(), before);
});

test("the pad stays off a selected shape at the top edge", async (t) => {
  const m = await Editor.open(t);
  await m.openExample("Insurance claim");
  await m.fit();
  await m.click(m.outline("Route the claim"));
  const pad = await m.page.locator(".pad").boundingBox();
  const task = await m.outline("Route the claim").boundingBox();
  assert.ok(pad.y >= task.y + task.height || pad.y + pad.height <= task.y);
});

test("in a new model the pad lies above the first row", async (t) => {
  const m = await withTasks(t, "A");
  const pad = await m.page.locator(".pad").boundingBox();
  assert.ok(pad.y + pad.height <= (await m.outline("A").boundingBox()).y);
});

test("shapes are found by their names in BPMN", async (t) => {
  const m = await withTasks(t, "A");
  await m.click(await m.plus("start event"));
  for (const [query, labels] of [
    ["gateway", ["Exclusive block", "Parallel block", "First event"]],
    ["exclusive gateway", ["Exclusive block"]],
    ["User task", ["Task"]],
    ["timer", ["Wait", "Deadline"]],
    ["pool", []],
  ]) {
    await m.popup.getByRole("combobox").fill(query);
    assert.deepEqual(await m.popup.locator(".choice-label").allTextContents(), labels);
  }
  await m.popup.getByText("need no drawing").waitFor();
});

test("shapes glide to their new places", async (t) => {
  const m = await withTasks(t, "A");
  await m.page.emulateMedia({ reducedMotion: "no-preference" });
  await m.shape("end event").evaluate((end) => {
    end.addEventListener("transitionend", (event) => (end.dataset.glided = event.propertyName));
  });
  await m.pad("Append task").click();
  await m.page.locator("[data-key=end][data-glided=transform]").waitFor();
});

test("a run is wrapped and unwrapped, and its block's branches are managed", async (t) => {
  const m = await withTasks(t, "A", "B", "C");
  const [a, b] = [await centre(m.outline("A")), await centre(m.outline("B"))];
  await m.keys("Escape");
  await m.page.keyboard.down("Shift");
  await m.drag({ x: a.x, y: a.y + 90 }, b);
  await m.page.keyboard.up("Shift");
  await m.pad("Wrap in a block").click();
  await m.pick("Exclusive block");
  await m.name("D");
  const wrapped = "start event | D | exclusive split | A | B | exclusive join | C | end event";
  assert.equal(await m.summary(), wrapped);

  await m.select("exclusive split");
  await m.pad("Add a branch").click();
  await m.inspector.getByLabel("Name of branch 3").fill("Later");
  await m.inspector.getByLabel("Outcome of branch 3").fill("true");
  await m.keys("Enter");
  await m.says("“true” is in use already.");
  assert.equal(await m.inspector.getByLabel("Outcome of branch 3").inputValue(), "option_3");
  await m.button("Move branch 3 up").click();
  await m.button("Remove branch 3").click();
  const labels = await m.pane().locator(".part.flow text").allTextContents();
  assert.deepEqual(labels.sort(), ["Later", "true"]);

  await m.pad("Unwrap").click();
  assert.equal(await m.summary(), "start event | A | B | C | end event");
});

test("the context menu copies into another model, with the actor and the data", async (t) => {
  const m = await Editor.open(t);
  await m.click(m.outline("Specify the goods"), { button: "right" });
  await m.pick("Copy");
  await m.newModel();
  await m.click(await m.plus("start event"));
  await m.pick("Paste here");
  await m.listed("Specification").waitFor();
  assert.equal((await m.shapes())[1], "Specify the goods, task, by Buyer, tracked");
});

test("actors are assigned, recoloured, merged and deleted", async (t) => {
  const m = await withTasks(t, "A", "B", "C");
  const owners = async () => (await m.shapes()).map((spoken) => spoken.split(", by ")[1]).join();
  await m.click(m.shape("C").locator(".ub-actor"));
  await m.enter("Bank");
  await m.pad("Append task").click();
  await m.name("D");
  await m.select("start event");
  await m.page.keyboard.down("Shift");
  await m.click(m.outline("B"));
  await m.page.keyboard.up("Shift");
  await m.field("Actor").getByRole("button").click();
  await m.enter("Shop");
  assert.equal(await owners(), "Shop,Participant,Shop,Bank,Bank,Bank");

  await m.listed("Shop").click();
  await m.button("red", m.field("Colour")).click();
  await m.shape("B").locator(".ub-c7").waitFor();
  await m.button("Merge into…").click();
  await m.pick("Bank");
  await m.listed("Participant").click();
  await m.button("Delete", m.inspector).click();
  await m.popup.getByText("Who takes over from Participant?").waitFor();
  await m.pick("Bank");
  assert.equal(await owners(), "Bank,Bank,Bank,Bank,Bank,Bank");
  assert.equal(await m.page.getByRole("region", { name: "Actors" }).locator(".entry").count(), 1);
});

test("a badge is changed on the shape, and each choice is explained", async (t) => {
  const m = await withTasks(t, "A");
  const badge = (key) => m.part(key).locator("[class^=ub-badge]");
  const sentences = async () => {
    await m.popup.waitFor();
    const all = await m.popup.locator(".choice-detail").allTextContents();
    return all.filter((text) => /^[A-Z][^.]+\.$/.test(text)).length;
  };
  await m.command("o", "Order");
  await m.command("c", "on-chain");
  await m.click(badge("a"));
  assert.equal(await sentences(), 3);
  await m.pick("Tracked");
  await m.named("A, task, by Participant, tracked").waitFor();

  await m.listed("Order").click();
  await m.command("c", "on-chain");
  await m.click(badge("a@order"));
  assert.equal(await sentences(), 3);
  await m.pick("Digest");
  await m.named("Order, digest data object, written").waitFor();
});

test("a name left in the inspector goes to its own task", async (t) => {
  const m = await withTasks(t, "A");
  await m.field("Name").getByRole("textbox").fill("First");
  await m.pad("Append task").click();
  await m.name("Second");
  assert.equal(await m.summary(), "start event | First | Second | end event");
});

test("data is dragged between shapes, and a problem is fixed from its mark", async (t) => {
  const m = await withTasks(t, "A", "B", "C");
  const sheet = (key) => m.part(key).locator(".ub-sheet");
  const spoken = (key) => m.part(key).locator("title").textContent();
  await m.drag(m.listed("Data object"), m.outline("B"));
  await m.name("Order");
  await m.drag(sheet("b@order"), m.outline("A"));
  assert.equal(await spoken("a@order"), "Order, data object, read");
  await m.checks("1 problem");
  await m.pane("global").locator(".part.shape.has-error").first().waitFor();

  await m.keys("Escape", "Escape");
  await m.click(m.page.locator(".problem-mark").first());
  await m.pick("Stop reading “Order”");
  await m.checks("No problems");

  await m.select("C");
  await m.drag(m.pad("Write data"), sheet("b@order"));
  await m.button("Add", m.field("Reads")).click();
  await m.pick("Order");
  assert.equal(await spoken("c@order"), "Order, data object, read and written");
  await m.button("Order Remove", m.field("Writes")).click();
  assert.equal(await spoken("c@order"), "Order, data object, read");

  await m.click(sheet("c@order"));
  await m.pad("Delete").click();
  await m.pick("Only from “C”");
  assert.equal(await m.pane().locator(".part.data").count(), 1);
});

test("hostile, Arabic, Chinese and long names stay text, and fit", async (t) => {
  const hostile = `<img src=x onerror=alert(1)> ]]> "&"`;
  const names = [hostile, "طلب عرض سعر من المورد", "向供应商询价并确认交货日期", "W".repeat(200)];
  const m = await Editor.blank(t, LARGE);
  for (const name of names) {
    await m.command("a", "task");
    await m.name(name);
    await m.command("p", name);
    await m.command("i", name);
    assert.equal(await m.field("Name").getByRole("textbox").inputValue(), name);
    const spills = await m.page
      .locator(".palette, .inspector, .problem-list")
      .evaluateAll((all) => all.filter((it) => it.scrollWidth > it.clientWidth).length);
    assert.equal(spills, 0, name);
    const task = m.pane().locator(".part.shape.selected");
    const outline = await task.locator(".ub-outline").boundingBox();
    for (const text of await task.locator("text").all()) {
      const { x, width } = await text.boundingBox();
      assert.ok(x >= outline.x && x + width <= outline.x + outline.width, name);
    }
  }
  await m.keys("Control+f");
  await m.page.keyboard.insertText("onerror");
  assert.equal(await m.popup.locator(".choice-label").getByText(hostile).count(), 3);
  await m.keys("Escape");
  await m.hold(m.listed(hostile).first(), { x: 900, y: 700 });
  await m.page.locator(".ghost").getByText(hostile).waitFor();
  await m.page.mouse.up();
  assert.equal(await m.page.locator("img").count(), 0);

  const saved = await m.page.evaluate(
    (xml) => {
      const file = new DOMParser().parseFromString(xml, "application/xml");
      return [...file.querySelectorAll("task")].map((task) => task.getAttribute("name"));
    },
    await m.savedFile(),
  );
  assert.deepEqual(saved, names);
});

test("the editor's panels and pop-ups are accessible", async (t) => {
  const m = await withTasks(t, "A");
  await m.command("i", "Order");
  await m.keys("c");
  await m.assertAccessible();
  await m.keys("Escape");
  await m.command("a", "exclusive");
  await m.nameBox.waitFor();
  await m.assertAccessible();
  await m.keys("Escape", "ArrowRight", "Control+k");
  await m.assertAccessible();
  await m.keys("Escape");
  for (const name of ["Participant", "Order"]) {
    await m.listed(name).click();
    await m.assertAccessible();
  }
  await m.keys("?");
  await m.page.getByRole("dialog", { name: "Shortcuts" }).waitFor();
  await m.assertAccessible();
});
