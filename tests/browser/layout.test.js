// What the page keeps in sight, and in place.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, centre } from "./editor.js";

const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

test("a pane follows the selection, has a minimap, and stays open over a reload", async (t) => {
  const editor = await Editor.open(t);
  const psa = editor.pane("psa");
  await editor.pane().getByRole("tree").press("End");
  await editor.keys("ArrowLeft", "ArrowLeft");
  await editor.togglePane("pia");
  await editor.togglePane("chain");
  assert.ok(await editor.isInSight("Refund", "psa"));
  for (const button of ["Maximise", "Restore"]) {
    await editor.button(button, psa).click();
    await editor.settled();
    await editor.settled();
    assert.ok(await editor.isInSight("Refund", "psa"), button);
  }

  const map = await psa.locator(".minimap").boundingBox();
  const frame = () => psa.locator(".minimap-sight").boundingBox();
  assert.ok((await frame()).y > map.y + map.height / 2);
  await editor.drag(psa.locator(".minimap"), { x: map.x + 1, y: map.y });
  await editor.settled();
  assert.equal((await frame()).y, map.y);
  assert.ok(await editor.isInSight("start", "psa"));
  assert.equal(await editor.part("Refund").getAttribute("aria-selected"), "true");

  await editor.fit("chain");
  const drawn = await editor.pane("chain").locator(".canvas-surface > g").boundingBox();
  assert.ok(drawn.width > drawn.height, "Fit gives no column");
  assert.equal(await editor.pane("chain").locator(".minimap").isVisible(), false);

  await editor.reload();
  const panes = editor.page.locator(".dock [data-pane]");
  const keys = await panes.evaluateAll((all) => all.map((it) => it.dataset.pane));
  assert.deepEqual(keys, ["psa", "chain"]);
});

test("the pad leaves a loop's title free, and the checks the inspector's fields", async (t) => {
  const editor = await Editor.open(t);
  const title = editor.shape("Negotiate").locator(".ub-name");
  for (const task of ["Specify", "Quote a price"]) {
    await editor.select(task);
    const pad = await editor.page.locator(".pad").boundingBox();
    assert.ok(!overlap(pad, await title.boundingBox()), task);
  }

  await editor.select("Specify");
  await editor.keys("Delete");
  await editor.select("Quote a price");
  const problem = editor.problems.locator(".problem > .choice").first();
  const isUncovered = (locator) =>
    locator.evaluate((it) => {
      const { x, y, width, height } = it.getBoundingClientRect();
      return it.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });
  const heading = editor.button("Checks", editor.problems);
  assert.ok(await isUncovered(heading));
  assert.ok((await heading.boundingBox()).y > 690, "only the heading takes room");
  await heading.press("Enter");
  assert.ok(await isUncovered(problem));
  await editor.assertAccessible();
  await heading.press("Enter");
  assert.ok((await heading.boundingBox()).y > 690);

  await problem.click();
  assert.equal(await heading.getAttribute("aria-pressed"), "true");
  assert.ok(await isUncovered(problem));
});

test("an edit leaves what is edited in place, and rows wrap anew afterwards", async (t) => {
  const editor = await Editor.blank(t);
  const add = async (shape, name) => {
    await editor.pad(`Append ${shape}`).click();
    await editor.name(name);
    await editor.settled();
  };
  const assertAt = async (name, place) => {
    const now = await centre(editor.outline(name));
    assert.ok(Math.hypot(now.x - place.x, now.y - place.y) < 2, JSON.stringify([name, place, now]));
  };
  await editor.select("start");
  for (const name of ["One", "Two", "Three"]) await add("task", name);
  const three = await centre(editor.outline("Three"));
  await add("sub-process", "Group");
  await assertAt("Three", three);

  const group = await editor.shape("Group").getAttribute("data-key");
  const inner = editor.pane().locator(`.part.shape[data-key="${group}"] + .part.shape`);
  await editor.click(inner.locator(".ub-outline").first());
  await add("task", "Four");
  const four = await centre(editor.outline("Four"));
  for (const name of ["Five", "Six"]) {
    await add("task", name);
    await assertAt("Four", four);
  }
  await editor.keys("Escape");
  await editor.settled();
  assert.ok((await centre(editor.outline("Four"))).y > four.y + 50);
});

test("each model keeps its undo history while another is open", async (t) => {
  const editor = await Editor.open(t);
  await editor.renameModel("First");
  await editor.newModel();
  const undo = editor.page.getByRole("button", { name: /^Undo/ });
  assert.ok(await undo.isDisabled());
  await editor.renameModel("Second");
  await editor.choose(editor.modelMenu, /^First/);
  await editor.shows("First");
  await undo.click();
  await editor.shows("Procurement");
  assert.ok(await undo.isDisabled());
  await editor.choose(editor.modelMenu, /^Second/);
  await editor.shows("Second");
  await undo.click();
  await editor.shows("Untitled");
});

test("in Play, Space runs at once, and the selection looks unlike the next step", async (t) => {
  const editor = await Editor.open(t);
  await editor.select("Quote a price");
  await editor.showView("Play");
  const look = (part) =>
    editor.page
      .locator(`.play .part.${part} > .halo`)
      .first()
      .evaluate((it) => [getComputedStyle(it).stroke, getComputedStyle(it).fill]);
  const [selected, next] = [await look("selected"), await look("holds-token")];
  assert.notEqual(selected[0], next[0]);
  assert.equal(selected[1], "none");
  await editor.keys("Space");
  await editor.button("Pause").waitFor();
  await editor.keys("Space");
  await editor.button("Let it run").waitFor();
});

test("the example with deadlines is no wider than the canvas of a laptop", async (t) => {
  const editor = await Editor.open(t);
  await editor.openExample("Procurement with deadlines");
  assert.ok(parseInt(await editor.pane().locator(".zoom-level").textContent()) >= 70);
  assert.equal(await editor.pane().locator(".scrollbar.level").isVisible(), false);
});
