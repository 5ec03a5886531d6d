// An export does what its original does. The oracle is the engine, running the original.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import { compareExport, runOriginal } from "../comparison/comparison.js";
import { condition, edited, FILES, readOriginal } from "../comparison/files.js";
import { generate } from "../comparison/generator/index.js";
import { lab } from "./fixture.js";

/** How many models run side by side. */
const TOGETHER = { concurrency: 4 };

const SEEDS = process.env.UNBRAID_SEEDS?.split(",").map(Number) ?? [...Array(31).keys()].slice(1);

/** No file says what a worker reads and sets, or what a case starts with, and the export says so. */
const OF_UNDECLARED_VARIABLES = /^warning\[(unseen-variables|variable-source)\]/;

/** Features that the generator must not lose. It has more, and each of those must be run too. */
const FEATURES = `an exclusive block, an inclusive block, a parallel block, a block in a block,
  conditional flows out of a task, a condition on a lone flow, a JUEL condition, a Groovy condition,
  a default flow, no default flow, labelled flows, flows without labels, several flows into a node,
  a loop that tests after, a loop that tests before, a loop with work on the way back,
  a loop's condition on the exit, a loop's condition on the flow back, a sub-process with mappings,
  a field of type long, a field of type boolean, a field of type enum, a field of type string,
  a field of type date, a user task's mappings, a script with a result variable,
  an expression with a result variable, an external task with mappings, start variables,
  a start form, another party's long, another party's boolean, another party's enum,
  another party's string, another party's date, another party's double, set by two parties,
  a task listener, a task's execution listener, a flow's listener, an end's listener,
  the process's listener, ends in branches, an early end, a signal end`.split(/,\s+/);

/** @typedef {Awaited<ReturnType<typeof runOriginal>>} Oracle */

/** @type {Map<number, Promise<Oracle & Pick<ReturnType<typeof generate>, "features">>>} */
const generated = new Map();

/** @param {number} seed */
function runGenerated(seed) {
  const run = async () => {
    const model = generate(seed);
    const folder = process.env.UNBRAID_KEEP;
    if (folder) writeFileSync(join(folder, `seed-${seed}.bpmn`), model.xml);
    return {
      features: model.features,
      ...(await runOriginal(await lab(), model.xml, model.inputs)),
    };
  };
  const running = generated.get(seed) ?? run();
  generated.set(seed, running);
  return running;
}

/**
 * Asserts that no case differs, and returns the warnings about more than undeclared variables.
 * @param {Oracle} oracle
 * @param {string} [xml]
 */
async function assertSame(oracle, xml) {
  const { warnings, differences } = await compareExport(await lab(), oracle, xml);
  const told = differences.flatMap((all, set) =>
    all.length > 0 ? `With inputs ${set + 1}:\n  ${all.slice(0, 8).join("\n  ")}` : [],
  );
  if (told.length > 0) assert.fail([...told, ...warnings].join("\n"));
  return warnings.filter((warning) => !OF_UNDECLARED_VARIABLES.test(warning));
}

describe("an export does what its original does", () => {
  after(async () => {
    for (const engine of (await lab()).host.engines) await engine.clear();
  });

  describe("small files", TOGETHER, () => {
    for (const [name, { inputs, oracle: twin = name, warnings: expected = [] }] of Object.entries(
      FILES,
    )) {
      test(`original ${name}`, async () => {
        const oracle = await runOriginal(await lab(), readOriginal(twin, name), inputs);
        assert.ok(oracle.runs.some(({ ending }) => ending.how === "ends"));
        const warnings = await assertSame(oracle, readOriginal(name));
        assert.equal(warnings.length, expected.length, `the warnings are: ${warnings.join("\n")}`);
        expected.forEach((pattern, position) => assert.match(warnings[position], pattern));
      });
    }
  });

  describe("generated models", TOGETHER, () => {
    for (const seed of SEEDS) {
      test(`original of seed ${seed}`, async () => {
        assert.deepEqual(await assertSame(await runGenerated(seed)), []);
      });
    }
  });

  test("the generated originals run every feature, and their inputs take different paths", async () => {
    const [drawn, run] = [new Set(FEATURES), new Set()];
    for (const seed of SEEDS) {
      const { features, runs } = await runGenerated(seed);
      for (const { feature, node } of features) {
        drawn.add(feature);
        if (runs.some(({ visited }) => visited.has(node))) run.add(feature);
      }
      const paths = runs.map(({ steps }) => `${steps.map(({ id }) => id).sort()}`);
      assert.ok(new Set(paths).size > 1, `all cases of seed ${seed} do the same tasks`);
      const mayFail = features.some(({ feature }) => feature === "a condition on a lone flow");
      const failed = runs.filter(({ ending }) => ending.how !== "ends").map((it) => it.ending.why);
      assert.equal(failed.length, mayFail ? 1 : 0, `seed ${seed}: ${failed}`);
      for (const why of failed) assert.match(`${why}`, /No conditional sequence flow leaving/);
    }
    assert.deepEqual([...run].sort(), [...drawn].sort());
  });

  describe("the comparison notices", TOGETHER, () => {
    /** @type {[string, string, [string, string][], RegExp][]} */
    const changes = [
      [
        "another order",
        "process-listener-copied-to-all",
        [
          ['sourceRef="s" targetRef="a"', 'sourceRef="s" targetRef="b"'],
          ['sourceRef="a" targetRef="b"', 'sourceRef="b" targetRef="a"'],
          ['sourceRef="b" targetRef="e"', 'sourceRef="a" targetRef="e"'],
        ],
        /“Pay” \(b\) does not wait for “Order”/,
      ],
      [
        "another party",
        "process-listener-copied-to-all",
        [
          ["<flowNodeRef>b</flowNodeRef>", ""],
          ["<flowNodeRef>a<", "<flowNodeRef>b</flowNodeRef><flowNodeRef>a<"],
        ],
        /Who does “Pay” \(b\): \["Bank"\] in the original, \["Shop"\]/,
      ],
      [
        "another value in a listener",
        "process-listener-copied-to-all",
        [["17", "18"]],
        /writes of number: \["Long 17 at Shop"\] in the original, \["Long 18 at Shop"/,
      ],
      [
        "a value that a task misses",
        "data-type-ignored",
        [["<sourceRef>r2</sourceRef>", "<sourceRef>r</sourceRef>"]],
        /“Pay” \(b\), time 1, variable rush: Boolean true in the original, nothing/,
      ],
      [
        "a question in place of a condition",
        "loop-conditions-become-question",
        [[condition("inStock"), ""]],
        /waits for a person, unlike in the original/,
      ],
      [
        "another value from an event's listener",
        "boundary-timer",
        [["amount * 2", "amount * 3"]],
        /variable fee: Long 10 in the original, Long 15/,
      ],
      [
        "a case that goes on where the original fails",
        "guard-condition-dropped",
        [["&lt; 500", "&lt; 5000"]],
        /The case: fails .* in the original, is given up \(“Pay out”/,
      ],
    ];
    for (const [number, [what, name, edits, expected]] of changes.entries()) {
      test(what, async () => {
        const xml = readOriginal(name, `changed${number}`);
        const oracle = await runOriginal(await lab(), xml, FILES[name].inputs.slice(0, 1));
        const { differences } = await compareExport(await lab(), oracle, edited(xml, edits));
        assert.match(differences.flat().join("\n"), expected);
      });
    }
  });
});
