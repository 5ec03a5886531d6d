// The figures of docs/contract.md. Gas is exact, so the targets can be tested.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/index.js";
import { accounts, Deployed } from "./chain.js";
import { Case, Project } from "./project.js";
import { compilerVersion } from "./solc.js";

/** Chorpiler 0.12.1, which deploys a contract for each case. */
const PEER_GAS_A_CASE = 678_718;

test("the supply chain costs at most 31,000 gas a step and 360,000 a case", async (t) => {
  const project = new Project(join(root, "tests/cases/supply-chain.bpmn"));
  const artifact = project.build();
  const contract = await Deployed.from(artifact);
  // A zero byte would be cheaper to send.
  const order = new Case(project.interface, `0x${"5a".repeat(16)}`, await accounts());
  const opening = (await contract.send(order.opening())).gas;
  const steps = [];
  for (const step of project.interface.steps.filter(({ call }) => call)) {
    steps.push((await contract.send(order.performing(step))).gas);
  }
  assert.equal(steps.length, 10);
  assert.equal(await contract.read("status", order.id), 2);

  const sum = steps.reduce((sum, gas) => sum + gas);
  t.diagnostic(
    `solc ${compilerVersion()}: ${artifact.size} bytes, ${contract.deploymentGas} to deploy`,
  );
  t.diagnostic(
    `opening ${opening}; steps ${steps.join(", ")}; mean ${sum / 10}; case ${opening + sum}`,
  );
  const cases = Math.floor(contract.deploymentGas / (PEER_GAS_A_CASE - opening - sum)) + 1;
  t.diagnostic(`cheaper than the peer from case ${cases} on`);
  assert.ok(sum / 10 <= 31_000);
  assert.ok(opening + sum <= 360_000);
});
