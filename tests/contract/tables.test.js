// A table gives the same outcomes in the contract, in feelin, and in the evaluator that Play uses,
// whose outcomes `unbraid-generate` writes beside each model.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { toHex } from "viem";
import { generatedModels } from "../support/index.js";
import { accounts, Deployed } from "./chain.js";
import { Case, Project } from "./project.js";
import { onChainModel, tableOutcome } from "./reference.js";

/** What the contract decides for each set of values, in a case of its own. */
async function contractOutcomes(model, samples) {
  const project = new Project(model);
  const [contract, parties] = [await Deployed.from(project.build()), await accounts()];
  const [enter, decide] = [project.step("enter"), project.step("decide")];
  assert.deepEqual(decide.call.arguments, [], "the sender has no say");
  const outcomes = [];
  for (const [number, { values }] of samples.entries()) {
    const run = new Case(project.interface, toHex(number, { size: 16 }), parties);
    const written = enter.call.arguments.map(({ value }) => values[value.data]);
    await contract.send(run.opening());
    await contract.send(run.performing(enter, written));
    const [decided] = (await contract.send(run.performing(decide))).events;
    outcomes.push(decide.decision.outcomes[decided.args.outcome]);
  }
  return outcomes;
}

test("random tables decide alike in the contract, in feelin and in Play's evaluator", async (t) => {
  const tally = { o1: 0, o2: 0, o3: 0 };
  for (const { name, path } of generatedModels({ count: 20, tables: "on-chain" })) {
    const samples = JSON.parse(readFileSync(path.replace(/bpmn$/, "json"), "utf8"));
    const ours = samples.map(({ outcome }) => outcome);
    const task = (await onChainModel(path)).flowElements.find(({ id }) => id === "decide");
    const feelin = samples.map(({ values }) => tableOutcome(task, new Map(Object.entries(values))));
    assert.deepEqual(feelin, ours, `feelin, ${name}`);
    assert.deepEqual(await contractOutcomes(path, samples), ours, `the contract, ${name}`);
    for (const outcome of ours) tally[outcome] += 1;
  }
  t.diagnostic(`outcomes: ${JSON.stringify(tally)}`);
  assert.ok(Object.values(tally).every((count) => count >= 40));
});
