import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import {
  attempt,
  binary,
  examples,
  filesBelow,
  generatedModels,
  temporaryFolder,
  unbraid,
} from "../support/index.js";
import { fixtures, textOf } from "./exports.js";
import { BPMN_SCHEMA, violations } from "./schemas.js";
import { Viewer } from "./viewer.js";

const privateParts = {
  name: "private parts",
  path: join(import.meta.dirname, "../../crates/export/tests/export/private.bpmn"),
};
const models = [
  ...examples(),
  ...fixtures(),
  privateParts,
  ...generatedModels({ count: 2 }),
  ...generatedModels({ count: 3, seed: 6, timed: true }),
];

const files = models.map((model) => {
  const folder = temporaryFolder();
  unbraid("transform", model.path, "--out", folder, "--collaboration");
  const parts = filesBelow(folder).filter((it) => /^(local.*|chain)\.bpmn$/.test(it));
  return {
    label: model.name,
    path: join(folder, "collaboration.bpmn"),
    relative: "collaboration.bpmn",
    parts: parts.map((it) => readFileSync(join(folder, it), "utf8")),
  };
});

let viewer;
before(async () => (viewer = await Viewer.open()));
after(() => viewer?.close());

const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]).sort();

test("collaborations are valid BPMN, and no id is in one twice", () => {
  assert.deepEqual(violations(BPMN_SCHEMA, files), []);
  for (const file of files) {
    const ids = found(textOf(file), /<(?:bpmn|bpmndi|ub):\w+ id="([^"]*)"/g);
    assert.deepEqual(ids, [...new Set(ids)], file.label);
  }
});

test("a collaboration holds what the generated models hold", () => {
  const content = /<bpmn:(process|\w*(?:[tT]ask|Event|Gateway|Process|Association)|sequenceFlow) /g;
  for (const file of files) {
    assert.deepEqual(found(textOf(file), content), found(file.parts.join(), content), file.label);
  }
});

test("bpmn-js draws a pool for each model and a message flow for each send", async () => {
  for (const file of files) {
    assert.deepEqual(await viewer.complaints(textOf(file)), [], file.label);
    const { pools, sends, faults } = await viewer.page.evaluate(pictured);
    assert.deepEqual(faults, [], file.label);
    assert.equal(pools, file.parts.length, file.label);
    const sent = found(file.parts.join(), /<bpmn:sendTask id="([^"]*)"[^>]* ub:kind="send"/g);
    assert.deepEqual(sends.sort(), sent, file.label);
  }
});

test("a collaboration is not taken for a global model", () => {
  const { status, stderr } = attempt(binary, ["check", files[0].path]);
  assert.equal(status, 1);
  assert.match(stderr, /is a generated model/);
});

/** Runs in the page, on the diagram that is open. */
function pictured() {
  const registry = window.viewer.get("elementRegistry");
  const ofType = (type) => registry.filter((it) => it.type === `bpmn:${type}`);
  const poolOf = (shape) => (shape.type === "bpmn:Participant" ? shape : poolOf(shape.parent));
  const messageOf = ({ businessObject: it }) => (it.eventDefinitions?.[0] ?? it).messageRef;
  const isSend = (flow) => flow.businessObject.$attrs["ub:kind"] === "send";
  const faults = ofType("MessageFlow").flatMap((flow) => {
    const { source, target } = flow;
    return Object.entries({
      "stays in its pool": poolOf(source) === poolOf(target),
      "leaves what cannot send": !/Task$|:task$|Activity$|Participant$/i.test(source.type),
      "joins two messages": isSend(flow) && messageOf(source).id !== messageOf(target).id,
    })
      .filter(([, holds]) => holds)
      .map(([fault]) => `${flow.id} ${fault}`);
  });
  const sends = ofType("MessageFlow").filter(isSend);
  return { pools: ofType("Participant").length, sends: sends.map((it) => it.source.id), faults };
}
