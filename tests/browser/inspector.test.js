// Text that is typed into the inspector is not lost, and is undone like any other edit.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor } from "./editor.js";

/** Opens the example, with the keyboard in an emptied box of its first task. */
async function typingIn(t, field) {
  const editor = await Editor.open(t);
  await editor.select("Specify the goods");
  const box = editor.field(field).getByRole("textbox");
  await box.fill("");
  return { editor, box };
}

const isStored = (editor, text) =>
  editor.page.waitForFunction((text) => Object.values(localStorage).join().includes(text), text);

test("documentation is saved in a pause, without disturbing its writer", async (t) => {
  const { editor, box } = await typingIn(t, "Documentation");
  await editor.page.keyboard.type("Two words ");
  await isStored(editor, "Two words");
  await editor.page.keyboard.type("more");
  assert.equal(await box.inputValue(), "Two words more");
  await editor.keys("Escape");
  assert.match(await editor.savedFile(), /Two words more</);
});

test("a name that is still in its box survives a reload", async (t) => {
  const { editor } = await typingIn(t, "Name");
  await editor.page.keyboard.type("Half a name");
  await editor.reload();
  await editor.shape("Half a name").waitFor();
});

test("undo and redo reach the model from a box that holds nothing new", async (t) => {
  const { editor, box } = await typingIn(t, "Name");
  await editor.enter("Renamed");
  await editor.shape("Renamed").waitFor();
  await editor.keys("ControlOrMeta+z");
  await editor.shape("Specify the goods").waitFor();
  assert.equal(await box.inputValue(), "Specify the goods");
  await editor.keys("ControlOrMeta+y");
  await editor.shape("Renamed").waitFor();
});
