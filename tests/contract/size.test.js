// Models with more steps than a word has bits, and contracts that could not be deployed or would spin.

import assert from "node:assert/strict";
import { test } from "node:test";
import { filesBelow, temporaryFolder, tryUnbraid } from "../support/index.js";
import { play } from "./play.js";
import { modelOf, Project } from "./project.js";
import { compile } from "./solc.js";

const tasks = (stem, count, how = "onChain") =>
  Array.from({ length: count }, (_, at) => `${stem}${at}[p${at % 3} ${how}]`);

test("more than 256 steps, with blocks and a tracked task across the border of a word", async () => {
  const branches = [tasks("B", 8), tasks("C", 4, "tracked"), tasks("D", 8)].map((it) =>
    it.join("; "),
  );
  const round = `par[chain]{ ${branches.join(" | ")} }; R[p1 again]`;
  const project = new Project(
    modelOf(`${tasks("A", 243).join("; ")}; loop[chain]{ ${round} }; ${tasks("E", 20).join("; ")}`),
  );
  assert.deepEqual(
    [255, 256].map((number) => project.interface.steps[number].kind),
    ["start", "end"],
  );
  const { steps } = await play(project, { cases: 2, probeEvery: 13 });
  assert.ok(steps >= 2 * 288);
});

test("more than 256 steps enabled at once", async () => {
  const project = new Project(
    modelOf(`par[chain]{ ${tasks("A", 258).join(" | ")} }; Z[p1 onChain]`),
  );
  assert.equal((await play(project, { cases: 1, probeEvery: 43 })).steps, 259);
});

test("sets of steps as long as an address are not taken for one", () => {
  const project = new Project(
    modelOf(tasks("A", 158, "onChain").join("; ").replaceAll(/p\d/g, "chain")),
  );
  assert.equal(Math.ceil(project.interface.steps.length / 4), 40);
  project.build();
});

test("a contract that solc finds too large is refused, and nothing is written", () => {
  const model = modelOf(tasks("A", 220, "tracked").join("; "));
  const folder = temporaryFolder();
  const { status, stderr } = tryUnbraid("contract", model, "--out", folder);
  assert.equal(status, 1);
  assert.match(stderr, /contract-too-large.*442 steps.*24576/);
  assert.deepEqual(filesBelow(folder), []);
  const allowed = new Project(model, "--max-size", "49152");
  assert.throws(() => compile(allowed.folder), /code size is \d+ bytes and exceeds 24576/);
});

test("a loop that the chain could spin alone is reported", () => {
  const model = modelOf("A[p1]; loop[chain]{ B[chain onChain]; R[chain onChain again] }");
  const { status, stderr } = tryUnbraid("contract", model, "--out", temporaryFolder());
  assert.equal(status, 0);
  assert.match(stderr, /unattended-loop.*could spin the loop “L” forever/);
});
