import assert from "node:assert/strict";
import { test } from "node:test";
import { Modeller } from "./modeller.js";

test("axe finds nothing serious in any view, light or dark", async (t) => {
  const modeller = await Modeller.open(t);
  const views = modeller.page.getByRole("navigation", { name: "Views" }).getByRole("button");
  for (const view of await views.allTextContents()) {
    await modeller.showView(view);
    await modeller.assertAccessible();
  }
  await modeller.showView("Rules");
  await modeller.page.getByRole("button", { name: /^T2/ }).click();
  await modeller.pane("after").locator(".added.part").click();
  await modeller.page.getByText("Why is this here?").waitFor();
  await modeller.assertAccessible();
});

test("nor in the menus and dialogs", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.renameModel("Stored");
  await modeller.showView("Rules");
  const openers = [
    () => modeller.modelMenu.click(),
    () => modeller.button("Export").click(),
    () => modeller.button("Legend").click(),
    () => modeller.choose(modeller.modelMenu, "All models…"),
    () => modeller.choose(modeller.modelMenu, "Share a link…"),
  ];
  for (const open of openers) {
    await open();
    await modeller.page.locator("dialog[open], [role=menu]").waitFor();
    await modeller.assertAccessible();
    await modeller.page.keyboard.press("Escape");
  }
});

test("a canvas is a labelled tree, which the arrow keys walk", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.showView("Parties");
  const tree = modeller.page.getByRole("tree", { name: /^Global/ });
  const hear = async (key) => {
    await tree.press(key);
    await modeller.settled();
    return tree.evaluate((tree) => {
      const item = document.getElementById(tree.getAttribute("aria-activedescendant"));
      return `${item.ariaLevel}: ${item.querySelector("title").textContent}`;
    });
  };
  assert.equal(await hear("ArrowRight"), "1: start event, by Buyer");
  assert.equal(await hear("ArrowRight"), "1: Specify the goods, task, by Buyer, tracked");
  assert.equal(await hear("ArrowDown"), "1: Specification, digest data object, written");
  assert.match(await hear("ArrowRight"), /^1: Specify the goods/);
  assert.match(await hear("ArrowRight"), /^1: Negotiate the price, loop/);
  assert.equal(await hear("ArrowRight"), "2: start event");
  assert.match(await hear("End"), /^1: end event/);
  assert.match(await hear("ArrowLeft"), /^1: exclusive join/);
  assert.match(await hear("ArrowLeft"), /^2: Refund the deposit/);
  assert.ok(await modeller.isInSight("Refund"));
});
