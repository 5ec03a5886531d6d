// Small files that Camunda 7 can run, each with the inputs of its cases.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../support/index.js";

/**
 * @typedef {object} File
 * @property {import("./case.js").Inputs[]} inputs
 * @property {[string, string][]} [edits] Replacements without which no engine runs it.
 * @property {string} [oracle] A file that the engine runs in its place, since it ignores a part.
 * @property {RegExp[]} [warnings] What the export must warn of, in order.
 */

/** @type {(task: string, name: string, ...values: unknown[]) => File["inputs"]} */
const entering = (task, name, ...values) =>
  values.map((value) => ({ answers: { [task]: [{ [name]: value }] } }));

/** @type {(task: string, ...amounts: number[]) => import("./case.js").Inputs} One for each round. */
const inRounds = (task, ...amounts) => ({
  answers: { [task]: amounts.map((amount) => ({ amount })) },
});

const AMOUNTS = entering("a", "amount", 600, 500, 50);

/** @param {string} text */
export const condition = (text) =>
  `<conditionExpression xsi:type="tFormalExpression">\${${text}}</conditionExpression>`;

/** @type {Record<string, File>} In `tests/originals`. */
const FROM_OTHER_TOOLS = {
  "condition-variable-on-other-engine": { inputs: AMOUNTS },
  "conditional-flows-made-exclusive": { inputs: AMOUNTS },
  "data-type-ignored": { inputs: [{ answers: { a: [{ qty: 3, rush: true }] } }] },
  "data-variable-named-by-id": { inputs: AMOUNTS },
  "guard-condition-dropped": { inputs: AMOUNTS },
  "juel-condition-becomes-question-c8": { inputs: AMOUNTS },
  "loop-conditions-become-question": { inputs: [{}] },
  "loop-decision-inverted": {
    inputs: [[true], [false, true], [false, false, true]].map((rounds) => ({
      answers: { a: rounds.map((inputOk) => ({ inputOk })) },
    })),
  },
  "milestone-becomes-user-task": { inputs: [{}] },
  "process-listener-copied-to-all": {
    inputs: [{}],
    edits: [
      ['class="shop.AssignOrderNumber"', `expression="\${execution.setVariable('number', 17)}"`],
    ],
  },
  "rule-task-takes-other-partys-decision": { inputs: entering("l", "limit", 101, 100) },
  "script-condition-becomes-question": { inputs: AMOUNTS },
  "signal-end-dropped": {
    inputs: entering("a", "paid", true, false),
    edits: [
      ['targetRef="b">', `targetRef="b">${condition("paid")}`],
      ['targetRef="c">', `targetRef="c">${condition("!paid")}`],
      ['id="defs"', 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" id="defs"'],
      [
        'name="Order"/>',
        `name="Order"><extensionElements><camunda:formData>
          <camunda:formField id="paid" type="boolean"/>
        </camunda:formData></extensionElements></userTask>`,
      ],
    ],
  },
  "timer-start-said-kept": { inputs: [{}], warnings: [/“Monthly”/] },
};

/** @param {string} oracle */
const loopMarker = (oracle) => ({
  oracle,
  inputs: [600, 5].map((amount) => ({
    answers: { a: [{ amount }], ...inRounds("b", amount + 1, 7).answers },
  })),
  warnings: [/Camunda 7 ignores the loop marker of the user task “Task b”/],
});

/** @type {Record<string, File>} In `shapes`: what the generator does not draw. */
const SHAPES = {
  "branches-join-apart": { inputs: AMOUNTS },
  "conditions-in-three-languages": { inputs: AMOUNTS },
  "ends-in-sub-process": { inputs: entering("a", "amount", 600, 50) },
  "inclusive-block-in-loop": { inputs: [inRounds("a", 600, 300, 50, 700, 1)] },
  "inclusive-splits-share-join": { inputs: AMOUNTS },
  "lone-condition-on-way-back": { inputs: [inRounds("a", 300, 600), inRounds("a", 300, 5)] },
  "loop-marker": loopMarker("loop-marker-drawn"),
  "loop-marker-tests-before": loopMarker("loop-marker-tests-before-drawn"),
  "loop-with-two-exits": { inputs: [inRounds("a", 600, 5), inRounds("a", 600, 300)] },
  "loop-with-two-ways-back": { inputs: [inRounds("a", 600, 300, 5)] },
  "loops-share-entry": { inputs: [inRounds("a", 600, 300, 700, 1)] },
  "nested-mappings-of-one-name": { inputs: [inRounds("a", 5)] },
  "no-condition-holds": { inputs: AMOUNTS },
  "no-condition-of-loop-holds": { inputs: [inRounds("a", 600, 300), inRounds("a", 600, 5)] },
  "process-end-listener": { inputs: [inRounds("a", 5)] },
  "script-may-set-variable": { inputs: entering("a", "amount", 600, 50) },
  "script-removes-variable": { inputs: entering("a", "amount", 600, 50) },
  "start-listener-reads-form": { inputs: [{ startForm: { qty: 4 } }] },
};

/**
 * @param {import("./case.js").Inputs["answers"]} answers
 * @param {import("./events.js").Occurrence[][]} cases
 */
const withEvents = (answers, ...cases) => cases.map((events) => ({ answers, events }));

/** @type {Record<string, File>} In `shapes` too. */
const TIMED = {
  "boundary-timer": {
    inputs: withEvents(
      { a: [{ amount: 5, term: "P3D" }], b: [{ amount: 6 }] },
      [{ event: "late", during: "b" }],
      [],
    ),
  },
  "conditional-wait": {
    inputs: [
      { start: { cleared: true } },
      { start: { cleared: false }, events: [{ event: "w", variables: { cleared: true } }] },
    ],
  },
  "deadline-in-loop": {
    inputs: withEvents(
      {
        a: [{ quote: 1 }],
        b: [{ quote: 2 }, { quote: 3 }],
        c: [{ again: true }, { again: false }],
      },
      [{ event: "late", during: "b" }],
      [
        { event: "late", during: "b" },
        { event: "late", during: "b" },
      ],
    ),
  },
  "error-of-worker": {
    inputs: withEvents({}, [], [{ event: "refused", during: "b", error: "REFUSED" }]),
  },
  "event-gateway": {
    inputs: withEvents(
      { a: [{ term: "P3D" }] },
      [{ event: "paid", variables: { sum: 40 } }],
      [{ event: "late" }],
      [{ event: "halted" }],
    ),
  },
  "events-on-sub-process": {
    inputs: withEvents(
      { a: [{ quote: 1 }], b: [{ quote: 2 }] },
      [],
      [{ event: "late", during: "b" }],
      [{ event: "late", during: "b2" }],
      [{ event: "withdrawn", during: "b2" }],
    ),
  },
  reminder: {
    inputs: withEvents({ a: [{ amount: 5 }] }, [], [{ event: "rs", during: "b", besides: true }]),
  },
};

export const FILES = { ...FROM_OTHER_TOOLS, ...SHAPES, ...TIMED };

/**
 * @param {string} xml
 * @param {[string, string][]} edits Each must find its place.
 */
export function edited(xml, edits) {
  return edits.reduce((text, [before, after]) => {
    if (!text.includes(before)) throw new Error(`the file has no ${before}`);
    return text.replace(before, () => after);
  }, xml);
}

/**
 * A file, with the time to live that the engine demands. Its process gets an id that no other has,
 * so that files can share the engines.
 * @param {string} name
 * @param {string} [processId]
 */
export function readOriginal(name, processId = name) {
  const folder = name in FROM_OTHER_TOOLS ? "tests/originals" : "tests/engines/comparison/shapes";
  const xml = readFileSync(join(root, folder, `${name}.bpmn`), "utf8");
  const timeToLive = 'xmlns:c7="http://camunda.org/schema/1.0/bpmn" c7:historyTimeToLive="1"';
  return edited(xml, [
    ['<process id="p"', `<process id="${processId}" ${timeToLive}`],
    ...(FILES[name]?.edits ?? []),
  ]);
}
