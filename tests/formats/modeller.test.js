import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { after, before, test } from "node:test";
import { launchChromium } from "../support/chromium.js";
import { generatedModels } from "../support/index.js";
import { TARGETS, exported, matching, saved, storedModels, textOf } from "./exports.js";

const BUNDLE = import.meta.resolve("bpmn-js/dist/bpmn-viewer.production.min.js");
const models = [
  ...storedModels(),
  ...generatedModels({ count: 6 }),
  ...generatedModels({ count: 3, seed: 6, timed: true }),
];

let browser, page;

before(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  await page.addScriptTag({ path: fileURLToPath(BUNDLE) });
  await page.evaluate(() => (window.viewer = new window.BpmnJS({ container: document.body })));
});

after(() => browser?.close());

/** bpmn-js's warnings about a file, and the elements that it leaves undrawn. */
function complaints(xml) {
  return page.evaluate(async (xml) => {
    const { warnings } = await window.viewer.importXML(xml);
    const drawn = window.viewer.get("elementRegistry");
    const parts = (element) =>
      ["flowElements", "dataInputAssociations", "dataOutputAssociations"]
        .flatMap((list) => element[list] ?? [])
        .flatMap((part) => [part, ...parts(part)]);
    const undrawn = window.viewer
      .getDefinitions()
      .rootElements.flatMap(parts)
      .filter((part) => part.$type !== "bpmn:DataObject" && !drawn.get(part.id));
    return [...warnings.map((it) => it.message), ...undrawn.map((it) => `${it.id} is not drawn`)];
  }, xml);
}

async function assertOpen(files) {
  for (const file of files) assert.deepEqual(await complaints(textOf(file)), [], file.label);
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
  const found = (await complaints(xml)).join();
  assert.match(found, /unresolved reference/);
  assert.match(found, /is not drawn/);
});
