// Cases that an earlier release began, and connectors that run from a plan.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { startAnvil } from "../../contract/anvil.js";
import { Lab } from "../lab/lab.js";
import { restore } from "../upgrade/recording.js";
import { scenarios } from "../upgrade/scenarios.js";
import { lab, using, withNetwork } from "./fixture.js";

const RECORDINGS = join(import.meta.dirname, "../upgrade/recordings");

for (const release of readdirSync(RECORDINGS)) {
  for (const title of readdirSync(join(RECORDINGS, release))) {
    test(`the cases of “${title}” in the recording ${release} are finished`, async (t) => {
      const node = await startAnvil();
      t.after(() => node.stop());
      const own = new Lab(node, (await lab()).host);
      const { network, cases } = await restore(own, join(RECORDINGS, release, title));
      await using(network, async () => {
        await network.start();
        // The last party moves to a plan file, and the others keep their configurations.
        const [mover] = network.participants.slice(-1);
        await mover.usePlan();
        await mover.restart();
        await scenarios[title].finish(network, cases);
        for (const { engine } of network.participants)
          assert.deepEqual(await engine.get("history/incident"), []);
      });
    });
  }
}

test("a party that has a plan and no model", (t) =>
  withNetwork("A[p1 tracked w:d/digest]; B[p2 tracked r:d]", async (network) => {
    const { p1, p2 } = network.by;
    const here = (/** @type {string} */ name) => join(dirname(p1.config), name);
    const model = readFileSync(here("model.bpmn"), "utf8");
    const [plan] = [await p1.usePlan(), await p2.usePlan()];
    rmSync(here("model.bpmn"));
    /** @param {object} changes */
    const alter = (changes) =>
      writeFileSync(here("p1.plan.json"), JSON.stringify({ ...plan, ...changes }));

    await t.test("is told what is wrong with it", async () => {
      alter({ version: 3 });
      assert.match(await p1.refusal("run"), /p1\.plan\.json: it is a plan of version 3/);
      writeFileSync(here("p1.plan.json"), readFileSync(here("p2.plan.json")));
      assert.match(
        await p1.refusal("run"),
        /is the plan of p2, and the configuration is that of p1/,
      );
      alter({ interface: { ...plan.interface, fingerprint: "0".repeat(16) } });
      assert.match(await p1.refusal("run"), /another model/);
      alter({});
      assert.match(await p1.refusal("deploy-model"), /names no local model; pass the files/);
    });

    await t.test("deploys the contract and its local model, and runs a case", async () => {
      const artifact = join(network.folder, "artifact.json");
      const deployed = JSON.parse(
        await p1.command("deploy-contract", artifact, "--format", "json"),
      );
      for (const it of [p1, p2])
        it.configure({ chain: { contract: deployed.contract, from_block: deployed.fromBlock } });
      await p1.engine.clear();
      writeFileSync(here("p1.bpmn"), readFileSync(join(network.folder, "local/p1.bpmn")));
      alter({ deployment: ["p1.bpmn"] });
      assert.match(await p1.command("deploy-model"), /^Deployed/);
      await network.start();
      const id = await p1.command("start");
      await p1.complete(id, "A", { d: "secret" });
      assert.equal((await p2.complete(id, "B")).d, "secret");
      await p2.ended(id);
      assert.equal((await p1.status(id)).chain, "ended");
    });

    await t.test("gets its plan back after replacing it by that of another model", async () => {
      await p1.kill();
      alter({ fingerprint: "0".repeat(16) });
      assert.match(await p1.refusal("run"), /cases of another model.*`unbraid connect plan`/s);
      assert.equal((await p1.usePlan()).fingerprint, plan.fingerprint);
      await p1.start();
    });

    await t.test("can go back to the model", async () => {
      writeFileSync(here("model.bpmn"), model);
      await p1.restart({ "": { plan: undefined, model: "model.bpmn" } });
      assert.doesNotMatch(p1.connector.stderr, /WARN/);
    });
  }));
