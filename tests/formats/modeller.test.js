import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { generatedModels } from "../support/index.js";
import { TARGETS, exported, matching, saved, storedModels, textOf } from "./exports.js";
import { Viewer } from "./viewer.js";

const models = [
  ...storedModels(),
  ...generatedModels({ count: 6 }),
  ...generatedModels({ count: 3, seed: 6, timed: true }),
];

let viewer;
before(async () => (viewer = await Viewer.open()));
after(() => viewer?.close());

async function assertOpen(files) {
  for (const file of files) assert.deepEqual(await viewer.complaints(textOf(file)), [], file.label);
}

test("bpmn-js draws saved global models without a warning", () => assertOpen(saved(models)));

for (const target of TARGETS) {
  // Only the local models depend on the target.
  const pattern = target === "bpmn" ? /\.bpmn$/ : /^local.*\.bpmn$/;
  test(`bpmn-js draws the files for ${target} without a warning`, () =>
    assertOpen(matching(exported(models, target), pattern)));
}

test("a shape of nothing is noticed", async () => {
  const xml = textOf(saved([models[0]])[0]).replace(/(BPMNShape [^>]*bpmnElement=")/, "$1lost_");
  const found = (await viewer.complaints(xml)).join();
  assert.match(found, /unresolved reference/);
  assert.match(found, /is not drawn/);
});
