// Every contract compiles without a warning, and allows exactly what its on-chain model does.

import assert from "node:assert/strict";
import { test } from "node:test";
import { examples, generatedModels } from "../support/index.js";
import { play } from "./play.js";
import { modelOf, needsContract, Project } from "./project.js";
import { SHAPES } from "./shapes.js";

for (const { name, path } of examples().filter(needsContract)) {
  test(`the example ${name}`, async () => {
    assert.ok((await play(new Project(path))).refused > 0);
  });
}

for (const [name, notation] of Object.entries(SHAPES)) {
  test(name, () => play(new Project(modelOf(notation))));
}

test("50 generated models", async (t) => {
  const models = generatedModels({ count: 75 }).filter(needsContract).slice(0, 50);
  assert.equal(models.length, 50);
  const total = { steps: 0, refused: 0 };
  for (const { name, path } of models) {
    await t.test(name, async () => {
      const { steps, refused } = await play(new Project(path), { cases: 2 });
      total.steps += steps;
      total.refused += refused;
    });
  }
  assert.ok(total.steps > 1000);
  t.diagnostic(`${total.steps} steps taken, ${total.refused} wrong calls refused`);
});
