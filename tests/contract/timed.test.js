// Contracts with frames and waits allow exactly what their on-chain models do, while time passes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { generatedModels } from "../support/index.js";
import { play } from "./play.js";
import { modelOf, needsContract, Project } from "./project.js";

/** A frame of the chain with its ways. */
const frame = (decision, time, work, late = "-", done = "-") =>
  `frame[chain ${decision}]{ ${work} }; xor[chain]{ done: ${done} | late@${time}: ${late} }`;

const PAST = "2001-01-01T00:00:00Z";
const TEXTS = "w:run/onChain w:runs/onChain w:frame/onChain w:timer/onChain";

const SHAPES = {
  "frames and waits in a loop in a frame in a loop": `loop[chain]{ ${frame(
    "f",
    "P3D",
    `loop[chain]{ ${frame("g", "P1D", "A[p1 tracked]", "W[chain onChain @PT12H]")}; Q[p2 onChain inner] }`,
  )}; R[chain onChain again repeats:f=late] }; Z[p2 onChain]`,
  "parallel frames and waits in a frame, some due in the same second": `loop[chain]{ ${frame(
    "f",
    "P2D",
    `par[chain]{ ${frame("g", "P2D", "A[p1 tracked]")} | ${frame("h", "P1D", "B[p2 onChain]; D[p2 onChain]")}
      | W[chain onChain @P1D]; E[p3 onChain] | V[chain onChain @PT1H] }`,
  )}; R[p1 onChain again] }`,
  "timers that are due as they start": [
    frame("f", PAST, "A[chain onChain]; B[p1 onChain]"),
    frame("g", "PT0S", "D[chain onChain]"),
    frame("h", "P1D", `W[chain onChain @${PAST}]; V[chain onChain @PT0S]; E[p1 onChain]`),
  ].join("; "),
  "deposits that may or may not be held, with as many arguments as fit": `loop[chain]{
    Quote[p2 onChain w:price]; ${frame(
      "f",
      "P5D",
      `${frame("g", "P2D", `Pay[p1 onChain r:price ${TEXTS} in:Price=price]; Check[p2 tracked]`, "Back[chain onChain out:Price>p1?]")};
       Bond[p2 onChain w:bond in:Bond=bond]; Ship[p3 onChain]`,
      "Refund[chain onChain out:Price>p1?]; Forfeit[chain onChain out:Bond>p1?]",
      "Release[chain onChain out:Price>p2?]; Return[chain onChain out:Bond>p2]",
    )}; More[p1 onChain again] }`,
};

for (const [name, notation] of Object.entries(SHAPES)) {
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
