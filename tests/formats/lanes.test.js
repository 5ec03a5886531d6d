// A saved global model in bpmn-js's modeller: what it shows, and what comes of editing it there.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { after, before, test } from "node:test";
import { launchChromium } from "../support/chromium.js";
import { examples, temporaryFolder, tryUnbraid } from "../support/index.js";
import { saved, textOf } from "./exports.js";

const BUNDLE = import.meta.resolve("bpmn-js/dist/bpmn-modeler.production.min.js");
const files = saved(examples());
const procurement = textOf(files.find((it) => it.label.includes("procurement")));

let browser, page;

before(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  await page.addScriptTag({ path: fileURLToPath(BUNDLE) });
  await page.evaluate(() => (window.tool = new window.BpmnJS({ container: document.body })));
});

after(() => browser?.close());

const open = (xml) => page.evaluate((xml) => window.tool.importXML(xml).then(() => {}), xml);

/** Saves what is open in bpmn-js, and has Unbraid read and save that. */
async function reopened() {
  const [edited, again] = ["edited.bpmn", "again.bpmn"].map((it) => join(temporaryFolder(), it));
  writeFileSync(edited, await page.evaluate(async () => (await window.tool.saveXML()).xml));
  const { status, stdout, stderr } = tryUnbraid("import", edited, "--out", again);
  assert.equal(status, 0, stderr);
  return { xml: readFileSync(again, "utf8"), report: stdout + stderr };
}

/** Drags a shape straight up or down, to the middle of a lane. */
function drag(id, laneId) {
  return page.evaluate(
    ([id, laneId]) => {
      const [shape, lane] = [id, laneId].map((it) => window.tool.get("elementRegistry").get(it));
      const y = lane.y + lane.height / 2 - shape.y - shape.height / 2;
      const target = shape.parent.type === "bpmn:SubProcess" ? shape.parent : lane;
      window.tool.get("modeling").moveElements([shape], { x: 0, y }, target);
    },
    [id, laneId],
  );
}

const actorOf = (xml, id) => new RegExp(` id="${id}" [^>]*ub:actor="([^"]*)"`).exec(xml)[1];

test("each task is drawn in its actor's lane, with its badge spelled out", async () => {
  const WORDS = { offChain: [], tracked: ["tracked"], onChain: ["on-chain"] };
  const seen = new Set();
  for (const file of files) {
    await open(textOf(file));
    const tasks = await page.evaluate(() => {
      const drawn = window.tool.get("elementRegistry");
      const textOf = (it) => drawn.getGraphics(it).textContent;
      const lanes = drawn.filter((it) => it.type === "bpmn:Lane");
      return drawn
        .filter((it) => /Task$/.test(it.type) && it.businessObject.get("ub:exec"))
        .map((task) => ({
          actor: task.businessObject.get("ub:actor"),
          exec: task.businessObject.get("ub:exec"),
          lane: lanes.find((it) => it.y < task.y && task.y + task.height < it.y + it.height).id,
          badges: task.outgoing
            .filter((it) => it.target.businessObject.get("ub:badge"))
            .map((it) => textOf(it.target)),
        }));
    });
    for (const { actor, exec, lane, badges } of tasks) {
      assert.deepEqual([lane, badges], [`${actor}_lane`, WORDS[exec]], file.label);
      seen.add(exec);
    }
  }
  assert.equal(seen.size, 3);
});

test("saved by bpmn-js, it reads back as the same model, without a word", async () => {
  await open(procurement);
  const { xml, report } = await reopened();
  assert.equal(xml, procurement);
  assert.doesNotMatch(report, /lane|annotation|left out/i);
});

test("a task that is dragged to another lane gets that actor, in a loop too", async () => {
  await open(procurement);
  await drag("Produce", "carrier_lane");
  await drag("Quote", "buyer_lane");
  const { xml, report } = await reopened();
  const changed = [...xml.matchAll(/ id="([^"]*)" [^>]*ub:actor="([^"]*)"/g)]
    .filter(([, id, actor]) => actorOf(procurement, id) !== actor)
    .map(([, id, actor]) => `${id} ${actor}`);
  assert.deepEqual(changed, ["Quote buyer", "Produce carrier"]);
  assert.match(report.replace(/\s+/g, " "), /“Produce the goods” to “Carrier”/);
});
