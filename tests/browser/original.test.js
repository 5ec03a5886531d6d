import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { Editor } from "./editor.js";

const pathOf = (stem) => join(import.meta.dirname, "files", `${stem}.bpmn`);
const dialogOf = (editor, name) => editor.page.getByRole("dialog", { name });
const tabOf = (editor) => editor.button("Original", editor.page.getByRole("navigation"));

/** Clicks a shape of the user's own diagram by a line of its name. */
async function clickOriginal(editor, text) {
  await editor.pane("original").getByText(text, { exact: true }).click({ force: true });
}

async function openFixedCheckout(editor) {
  await editor.openFile(pathOf("checkout"));
  await editor.page.getByRole("button", { name: /Hotel follows Guest’s choice/ }).click();
  await dialogOf(editor, "Imported checkout.bpmn").waitFor();
}

test("a deadlock is played on the user's diagram, by keyboard", async (t) => {
  const editor = await Editor.open(t);
  await editor.openFile(pathOf("checkout"));
  const dialog = dialogOf(editor, "checkout.bpmn was not opened");
  const says = (text) => dialog.locator("[aria-current=step]").getByText(text).waitFor();
  await says("Stuck: Hotel waits for ever at “Check the card”.");
  const picture = dialog.getByRole("img", { name: "diagram" });
  const halo = await picture.locator(".stuck").boundingBox();
  const name = await picture.getByText("Check the card").boundingBox();
  assert.ok(halo.x < name.x && name.x < halo.x + halo.width);
  assert.ok(halo.y < name.y && name.y < halo.y + halo.height);
  assert.equal(await picture.locator(".run-token").count(), 2);
  await editor.assertAccessible();

  await editor.page.keyboard.press("Home");
  await says("starts.");
  assert.equal(await picture.locator(".passed, .stuck").count(), 0);
  await editor.page.keyboard.press("ArrowRight");
  await dialog.getByText(/^2 of /).waitFor();
  await editor.page.keyboard.press("End");
  await picture.press("ArrowLeft");
  await picture.locator(".stuck").waitFor({ state: "detached" });
  await editor.button("Play the run").press("Enter");
  await says("Stuck");
  await editor.button("Play the run").waitFor();
});

test("the fix opens the model beside the original, with linked selection", async (t) => {
  const editor = await Editor.open(t);
  assert.equal(await tabOf(editor).count(), 0);
  await openFixedCheckout(editor);
  await editor.button("Continue").click();
  await editor.fit();
  const original = editor.pane("original");
  const says = (text) => editor.page.getByRole("status").getByText(text).waitFor();
  assert.match(await original.textContent(), /<b>receipt/);

  await clickOriginal(editor, "Pay in cash");
  await editor.pane().locator(".selected[data-key=cash]").waitFor();
  await original.getByRole("img").press("ArrowLeft");
  await editor.pane().locator(".selected[data-key=card]").waitFor();

  await editor.part("by_cash").click();
  await says("Your user task “Count the cash”.");
  const halo = await original.locator("rect.selected").boundingBox();
  const name = await original.getByText("Count the cash").boundingBox();
  assert.ok(halo.x < name.x && name.x < halo.x + halo.width);
  assert.equal(await original.locator("polyline.linked").count(), 1);

  const added = editor.pane().locator(".added-by-import").filter({ hasText: "rule task" });
  await added.click();
  await says("Unbraid added this for the exclusive gateway “How to pay?”.");
  await editor.assertAccessible();

  await editor.button("Edit the model").click();
  await editor.inspector.getByText("Unbraid added this for").waitFor();
  await added.waitFor();
  await editor.pane().locator(".sign-added").waitFor();
  await editor.button("Legend").click();
  await dialogOf(editor, "Legend").getByText("Added by Unbraid").waitFor();
  await editor.page.keyboard.press("Escape");

  await editor.showView("Original");
  await editor.button("Open with lanes as actors").click();
  await editor.button("Continue").click();
  await editor.fit();
  assert.match(await editor.part("receipt").textContent(), /by .*Accounts/);

  await editor.openExample("Supply chain");
  await tabOf(editor).waitFor({ state: "hidden" });
  assert.equal(await editor.page.locator(".import-sign, .added-by-import").count(), 0);
});

test("a file without a diagram says so, and rows are marked on both sides", async (t) => {
  const editor = await Editor.open(t);
  await editor.openFile(join(import.meta.dirname, "../cases/pools/now-or-later.bpmn"));
  await editor.button("Continue").click();
  await editor.pane("original").getByText("The file has no diagram").waitFor();
  await editor.pane("original").locator(".sign-row").waitFor();
  await editor.pane().locator(".sign-row").waitFor();
});

test("a private part opens to be read, also after a reload", async (t) => {
  const editor = await Editor.open(t);
  await editor.openFile(pathOf("private"));
  await editor.button("Continue").click();
  await clickOriginal(editor, "Ask <i>experts");
  await editor.pane().locator(".selected").filter({ hasText: "private part" }).waitFor();

  await editor.reload();
  await editor.named(/private part/).click();
  await editor.button("Open the private part").click();
  const picture = dialogOf(editor, "Private part").getByRole("img");
  await picture.getByText("Ask <i>experts").waitFor();
  assert.doesNotMatch(await picture.textContent(), /Write/);
  await editor.assertAccessible();
});
