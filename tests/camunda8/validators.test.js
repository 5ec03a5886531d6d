// Exports for Camunda 8, before the libraries with which Camunda 8 checks a deployment.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { BpmnModdle } from "bpmn-moddle";
import { generate } from "../engines/comparison/generator/index.js";
import { exported, fixtures, matching, storedModels, textOf } from "../formats/exports.js";
import { generatedModels, modelsIn, root, temporaryFolder, tryUnbraid } from "../support/index.js";
import { VERSIONS, consultDmn, evaluateFeel, parseFeel, validateBpmn } from "./validators.js";

const originals = modelsIn(join(root, "tests/originals")).filter(
  ({ path }) => tryUnbraid("check", path).status === 0,
);
const forCamunda7 = Array.from({ length: 20 }, (_, seed) => {
  const path = join(temporaryFolder(), "original.bpmn");
  writeFileSync(path, generate(seed).xml);
  return { name: `Camunda 7 model ${seed}`, path };
});
const files = exported(
  [
    ...storedModels(),
    ...originals,
    ...forCamunda7,
    ...generatedModels({ count: 30 }),
    ...generatedModels({ count: 15, seed: 30, timed: true }),
  ],
  "camunda8",
);
const processes = matching(files, /^local.*\.bpmn$/);
const named = (label) => files.find((file) => file.label === label) ?? assert.fail(label);

/** Each refusal, after the label of what was refused. */
const refusals = (subjects, answers) =>
  subjects.flatMap(({ label }, n) => (answers[n].error ? [`${label}: ${answers[n].error}`] : []));

/** The attributes of Camunda 8's extensions that are FEEL, times and names that are, and every condition. */
async function expressionsIn(xml) {
  const found = [];
  const visit = (element) => {
    if (element.$type === "bpmn:SequenceFlow" && element.conditionExpression) {
      found.push(element.conditionExpression.body);
    }
    const { timeDuration, timeDate, timeCycle } = element;
    const name = /^bpmn:(Message|Signal)$/.test(element.$type) ? element.name : undefined;
    found.push(
      ...[(timeDuration ?? timeDate ?? timeCycle)?.body, name].filter((it) => it?.[0] === "="),
    );
    if (element.$type.startsWith("zeebe:")) {
      found.push(...Object.values(element).filter((it) => typeof it === "string" && it[0] === "="));
    }
    const children = Object.values(element).flat();
    children.filter((it) => it?.$type && it !== element.$parent).forEach(visit);
  };
  visit((await new BpmnModdle().fromXML(xml)).rootElement);
  return found;
}

/** The labels of a form that are FEEL. */
const expressionsOfForm = (json) =>
  JSON.parse(json)
    .components.flatMap((it) => [it, ...(it.values ?? [])])
    .map((it) => it.label)
    .filter((label) => label.startsWith("="));

const decisionIn = (dmn) => /<(?:\w+:)?decision id="([^"]+)"/.exec(dmn)[1];

test("the files of other tools are among the models", () => {
  assert.ok(originals.some(({ name }) => name === "juel-condition-becomes-question-c8"));
});

for (const version of VERSIONS) {
  test(`zeebe-bpmn-model ${version} accepts every process, and no broken one`, (t) => {
    const broken = [
      [/<zeebe:taskDefinition[^>]*>/, /taskDefinition/],
      [/<zeebe:subscription[^>]*>/, /subscription/],
      [/<bpmn:conditionExpression.*?conditionExpression>/gs, /condition/],
      [/ sourceRef="[^"]*"/, /sourceRef/],
      [/<bpmn:timeDuration.*?timeDuration>/, /timeDuration/],
      [/(?<=<bpmn:messageEventDefinition) messageRef="[^"]*cancel[^"]*"/, /message/],
    ];
    const texts = processes.map(textOf);
    const without = ([part]) => texts.find((text) => text.match(part)).replace(part, "");
    const answers = validateBpmn([...texts, ...broken.map(without)], version);
    assert.deepEqual(refusals(processes, answers), []);
    broken.forEach(([, cause], n) => assert.match(answers[processes.length + n].error, cause));
    t.diagnostic(`${processes.length} processes`);
  });
}

test("feel-engine parses every expression, and no broken one", async (t) => {
  const expressions = new Map();
  for (const file of [...processes, ...matching(files, /\.form$/)]) {
    const find = file.relative.endsWith(".form") ? expressionsOfForm : expressionsIn;
    for (const text of await find(textOf(file))) expressions.set(text, { label: file.label });
  }
  for (const expected of ["=caseId", "=term", '=accepted_outcome = "true"', '="{{1+1}}"']) {
    assert.ok(expressions.has(expected), `${expected} was found`);
  }
  const texts = [...expressions.keys()];
  assert.deepEqual(
    texts.filter((text) => !text.startsWith("=")),
    [],
    "conditions that are not FEEL",
  );
  const answers = parseFeel([...texts, "=amount == 5 && ready"]);
  assert.deepEqual(refusals([...expressions.values()], answers), []);
  assert.match(answers.at(-1).error, /failed to parse/);
  t.diagnostic(`${texts.length} different expressions`);
});

test("feel-engine takes awkward outcomes and labels for text", async () => {
  const process = textOf(named("awkward-names for camunda8: local/a--b.bpmn"));
  const flows = (await new BpmnModdle().fromXML(process)).elementsById.route.outgoing;
  const trials = flows.flatMap((decided) => flows.map((flow) => [decided, flow]));
  const labels = expressionsOfForm(
    textOf(named("awkward-names for camunda8: local/clerk+enter.form")),
  );
  const answers = evaluateFeel([
    ...trials.map(([decided, flow]) => [
      flow.conditionExpression.body,
      { a_b_c_outcome: decided.$attrs["ub:outcome"] },
    ]),
    ...labels.map((label) => [label, {}]),
  ]);
  const expected = [...trials.map(([decided, flow]) => decided === flow), "=1+1", "{{1+1}}"];
  assert.deepEqual(
    answers,
    expected.map((value) => ({ value, warnings: [] })),
  );
});

test("dmn-engine accepts every table, and no broken one", () => {
  const tables = matching(files, /^local.*\.dmn$/);
  const broken = textOf(tables[0]).replace(/(<inputEntry[^>]*>\s*<text>)[^<]*/, "$1[1..");
  const answers = consultDmn([...tables.map(textOf), broken].map((text) => ({ text })));
  assert.deepEqual(refusals(tables, answers), []);
  assert.match(answers.at(-1).error, /\[1\.\./);
});

test("dmn-engine gives our outcomes for random tables and awkward ones", (t) => {
  const trials = generatedModels({ count: 20, tables: "off-chain" }).map((model) => [
    model,
    JSON.parse(readFileSync(model.path.replace(/bpmn$/, "json"), "utf8")),
  ]);
  trials.push([
    fixtures().find(({ name }) => name === "awkward-names"),
    [
      { values: { v_if: -1, unit_price_2: "" }, outcome: "it's" },
      { values: { v_if: 1, unit_price_2: 'say "hi"' }, outcome: "${a}\\" },
      { values: { v_if: 1, unit_price_2: "x" }, outcome: '"x"</b>' },
    ],
  ]);
  const samples = trials.flatMap(([model, inputs]) => {
    const text = textOf(matching(exported([model], "camunda8"), /^local.*\.dmn$/)[0]);
    return inputs.map((sample) => ({ ...sample, model, text }));
  });
  const answers = consultDmn(
    samples.map(({ text, values }) => ({ text, decision: decisionIn(text), variables: values })),
  );
  for (const [n, { model, values, outcome }] of samples.entries()) {
    assert.equal(
      answers[n].error ?? answers[n].value,
      outcome,
      model.name + JSON.stringify(values),
    );
  }
  t.diagnostic(`${samples.length} evaluations`);
});
