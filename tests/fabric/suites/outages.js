// One case of two parties and a neutral endorser, through one trouble after another.
import assert from "node:assert/strict";
import { copyFileSync, rmSync } from "node:fs";
import { test } from "node:test";
import { until } from "../../engines/lab/children.js";
import { withNetwork } from "./fixture.js";

const MODEL = `Order[p1 onChain w:note/onChain];
  loop[chain]{ Check[p1 onChain again] };
  frame[chain f]{ Make[p2 tracked] };
  xor[chain]{ done: Pay[p1] | late@PT3S: Cancel[p1] }`;

/**
 * Copies a database that no connector has open.
 * @param {string} from
 * @param {string} to
 */
function copyDatabase(from, to) {
  rmSync(`${to}-shm`, { force: true });
  for (const suffix of ["", "-wal"]) copyFileSync(from + suffix, to + suffix);
}

test("two parties and a neutral endorser", (t) =>
  withNetwork(MODEL, async (network) => {
    const { by, peerOf, consortium } = network;
    const { p1, p2 } = by;
    const neutral = consortium.peers[2].msp;
    /** @param {string} name */
    const callsOf = async (name) =>
      (await network.advances()).filter(({ args }) => args[0] === name);

    await t.test("without that endorser, a model with a deadline does not run", async () => {
      assert.match(await p1.refusal("run"), /must name a third in fabric\.neutral/);
      p1.configure({ fabric: { neutral: peerOf.p2.msp } });
      assert.match(await p1.refusal("run"), /fabric\.neutral must be .* not a party/);
    });

    for (const party of [p1, p2]) party.configure({ fabric: { neutral } });
    const engine = await p1.relayEngine();
    t.after(() => engine.close());
    const caseId = await (await network.start()).by.p1.command("start");

    await t.test(
      "a transaction that no orderer takes is an incident, and can be mended",
      async () => {
        await p1.complete(caseId, "Order_form", { note: Buffer.alloc(500_000, "x") });
        const incident = await p1.incident();
        assert.match(incident.incidentMessage, /the orderer refuses the transaction/);
        await p1.retry(incident, { note: "short" });
        await p1.task(caseId, "Check_form");
        assert.equal(await network.view("getNote", caseId), "short");
      },
    );

    await t.test("a step happens once, though killed before and after its submission", async () => {
      await consortium.orderer.kill();
      await p1.complete(caseId, "Check_form", { again_outcome: "true" });
      await p1.connector.prints(/no orderers could/);
      await p1.kill();
      copyDatabase(p1.database, `${p1.database}.endorsed`);
      await consortium.orderer.start();

      // The engine must not learn of it, as the database will not.
      const { target } = engine;
      engine.lead();
      await p1.start();
      await until("the stored transaction is committed", async () => (await callsOf("check"))[0]);
      await p1.kill();
      copyDatabase(`${p1.database}.endorsed`, p1.database);
      engine.lead(target);

      await p1.start();
      await p1.task(caseId, "Check_form");
      assert.equal((await callsOf("check")).length, 1);
      const { waits } = await p1.status(caseId);
      assert.ok(waits.some((/** @type {any} */ it) => it.step === "Check"));
    });

    await t.test("a deadline expires while the late party's peer is switched off", async () => {
      await peerOf.p2.kill();
      await p1.complete(caseId, "Check_form", { again_outcome: "false" });
      await p1.complete(caseId, "Cancel");
      await p1.ended(caseId);
      const start = (await callsOf("check")).at(-1);
      const [firing] = await callsOf("fireTimer");
      assert.deepEqual(firing.endorsers.sort(), [peerOf.p1.msp, neutral].sort());
      assert.ok(firing.time >= start.time + 3);

      await peerOf.p2.start();
      await p2.ended(caseId);
      assert.equal(await p2.completions(caseId, "Make"), 0);
    });
  }));
