// A task becomes a wait, and its time is typed as people say it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor } from "./editor.js";

test("a wait takes a time in words, and a time that cannot be read is a finding", async (t) => {
  const editor = await Editor.open(t);
  await editor.newModel();
  await editor.drag(editor.listed("Task"), await editor.plus("start event"));
  await editor.name("Cooling off");
  await editor.field("Type").getByRole("button").click();
  await editor.pick("Wait");

  const time = editor.field("Time").getByRole("textbox");
  await time.fill("soon");
  await editor.keys("Enter");
  await editor.checks("1 problem");

  await time.fill("two weeks");
  await editor.keys("Enter");
  await editor.shape("Cooling off 14 days, wait").waitFor();
  assert.equal(await time.inputValue(), "14 days");
  assert.match(await editor.savedFile(), /<bpmn:timeDuration[^>]*>P14D</);
});
