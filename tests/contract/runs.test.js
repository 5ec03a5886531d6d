// Every contract compiles without a warning, and allows exactly what its on-chain model does.

import assert from "node:assert/strict";
import { test } from "node:test";
import { examples, generatedModels } from "../support/index.js";
import { play } from "./play.js";
import { modelOf, needsContract, Project } from "./project.js";

const SHAPES = {
  "only the chain acts": "A[chain onChain w:d/onChain]; R[chain onChain c]; xor[chain]{ - | - }",
  "the chain owns just the start": "(start chain): A[p1]; B[p2]",
  "empty parallel branches": "par[chain]{ - | A[p1 onChain] | - }; par[chain]{ - | - }",
  "a loop that begins with a split":
    "loop[chain]{ par[chain]{ A[chain onChain] | B[p1] | C[p2 tracked] }; R[p1 again] }",
  "a loop that begins with a loop":
    "loop[chain]{ loop[chain]{ A[p2]; Q[p1 onChain inner] }; R[p1 again] }",
  "a loop beside a waiting branch":
    "par[chain]{ loop[chain]{ A[chain onChain]; Q[chain onChain c]; xor[chain]{ B[p1] | - }; R[chain onChain again repeats:c=true] } | C[p2 tracked] }",
  "a participant repeats a decision":
    "loop[chain]{ Q[p1 onChain c]; xor[chain]{ A[p2] | - | B[p1] }; R[p1 onChain again repeats:c=o1+o3] }",
  "four and twenty arguments": [4, 20]
    .flatMap((count) => ["p1 onChain", "p2 tracked", "chain onChain"].map((who) => [count, who]))
    .map(([count, who], task) => {
      const writes = Array.from({ length: count }, (_, object) => `w:d${object}/onChain`);
      return `T${task}[${who} ${writes.join(" ")}]`;
    })
    .join("; "),
};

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
