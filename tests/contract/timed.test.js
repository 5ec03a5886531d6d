// Contracts with frames and waits allow exactly what their on-chain models do, while time passes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { generatedModels } from "../support/index.js";
import { play } from "./play.js";
import { modelOf, needsContract, Project } from "./project.js";
import { frame, TIMED_SHAPES } from "./shapes.js";

for (const [name, notation] of Object.entries(TIMED_SHAPES)) {
  test(name, async () => {
    const { fired, done } = await play(new Project(modelOf(notation)), { cases: 6 });
    assert.ok(fired > 0 && done > 0, `${fired} timers fired, ${done} frames done`);
  });
}

test("a frame across the border of a word", async () => {
  const idle = (stem, count) =>
    Array.from({ length: count }, (_, at) => `${stem}${at}[chain onChain]`).join("; ");
  const work = `par[chain]{ A[p1 tracked] | ${frame("g", "P1D", "B[p2 tracked]")} | W[chain onChain @P3D] }`;
  const project = new Project(
    modelOf(`${idle("T", 248)}; loop[chain]{ ${frame("f", "P2D", work)}; R[p1 onChain again] }`),
  );
  assert.ok(project.step("F_2_start").number < 256 && project.step("F_2").number > 256);
  assert.ok((await play(project)).fired > 3);
});

test("8 generated models", async (t) => {
  const total = { models: 0, steps: 0, refused: 0, fired: 0, done: 0 };
  for (const model of generatedModels({ count: 60, timed: true })) {
    if (total.models === 8 || !needsContract(model)) continue;
    const project = new Project(model.path);
    const { steps } = project.interface;
    if (steps.length > 50 || !steps.some(({ time }) => time)) continue;
    total.models += 1;
    await t.test(model.name, async () => {
      const tally = await play(project, { cases: 2 });
      for (const [name, count] of Object.entries(tally)) total[name] += count;
    });
  }
  t.diagnostic(JSON.stringify(total));
  assert.ok(total.models === 8 && total.fired > 10 && total.done > 10);
});
