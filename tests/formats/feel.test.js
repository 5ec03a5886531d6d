import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BpmnModdle } from "bpmn-moddle";
import { DmnModdle } from "dmn-moddle";
import { evaluate, unaryTest } from "feelin";
import { generatedModels } from "../support/index.js";
import { TARGETS, exported, fixtures, matching, textOf } from "./exports.js";
import { DMN_SCHEMA, violations } from "./schemas.js";

const fixture = (name) => fixtures().filter((model) => model.name === name);

function valueOf(expression, variables) {
  const { value, warnings } = evaluate(expression, variables);
  assert.deepEqual(warnings, [], expression);
  return value;
}

async function onlyTable(file) {
  const { rootElement, warnings } = await new DmnModdle().fromXML(textOf(file));
  assert.deepEqual(warnings, [], file.label);
  assert.equal(rootElement.drgElement.length, 1);
  return rootElement.drgElement[0].decisionLogic;
}

function outcomeOf(table, variables) {
  assert.equal(table.hitPolicy, "FIRST");
  const inputs = table.input.map((input) => valueOf(input.inputExpression.text, variables));
  const passes = (entry, column) => unaryTest(entry.text, { "?": inputs[column] }).value === true;
  const hit = table.rule.find((rule) => rule.inputEntry.every(passes));
  return valueOf(hit.outputEntry[0].text, {});
}

async function elementsOf(file) {
  return (await new BpmnModdle().fromXML(textOf(file))).elementsById;
}

/** The outcomes of the flows out of a gateway whose conditions hold. */
function taken(gateway, variables) {
  const holds = (flow) => valueOf(flow.conditionExpression.body.slice(1), variables);
  return gateway.outgoing.filter(holds).map((flow) => flow.$attrs["ub:outcome"]);
}

for (const [position, target] of TARGETS.entries()) {
  test(`feelin gives our outcomes for random tables exported for ${target}`, async () => {
    const seen = new Set();
    for (const model of generatedModels({ count: 20, seed: 20 * position, tables: "off-chain" })) {
      const [file] = matching(exported([model], target), /\.dmn$/);
      assert.deepEqual(violations(DMN_SCHEMA, [file]), []);
      const table = await onlyTable(file);
      const samples = JSON.parse(readFileSync(model.path.replace(/bpmn$/, "json"), "utf8"));
      for (const { values, outcome } of samples) {
        assert.equal(outcomeOf(table, values), outcome, `${file.label} ${JSON.stringify(values)}`);
        seen.add(outcome);
      }
    }
    assert.equal(seen.size, 3);
  });
}

test("awkward outcomes lead from the table to their own branches", async () => {
  const files = exported(fixture("awkward-names"), "camunda8");
  const table = await onlyTable(matching(files, /\.dmn$/)[0]);
  const { route } = await elementsOf(matching(files, /a--b\.bpmn$/)[0]);
  for (const [variables, outcome] of [
    [{ v_if: -1, unit_price_2: "" }, "it's"],
    [{ v_if: 1, unit_price_2: 'say "hi"' }, "${a}\\"],
    [{ v_if: 1, unit_price_2: "x" }, '"x"</b>'],
  ]) {
    assert.equal(outcomeOf(table, variables), outcome);
    assert.deepEqual(taken(route, { [table.output[0].name]: outcome }), [outcome]);
  }
});

test("the user's own conditions give the outcome that the others are told", async () => {
  const files = exported(fixture("camunda8-attributes"), "camunda8");
  const { size } = await elementsOf(matching(files, /seller\.bpmn$/)[0]);
  const expression = size.extensionElements.values[0].expression.slice(1);
  const outcomes = [5000, 500, 5].map((amount) => valueOf(expression, { amount }));
  assert.deepEqual(outcomes, ["large", "medium", "small"]);
});
