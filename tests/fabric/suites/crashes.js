import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { until } from "../../engines/lab/children.js";
import { Verdict } from "../lab/client.js";
import { FabricPlay } from "../lab/play.js";
import { withNetwork } from "./fixture.js";

const CASES = 20;

/** Three branches write one key at once. The loop would take a step that is endorsed twice. */
const MODEL = `Order[p1 tracked w:order/digest w:address/onChain];
  par[chain chain]{
    Make[p2 tracked r:order w:report] |
    Insure[p3 tracked r:address] |
    loop[chain]{ Check[p1 onChain again] } };
  Accept[p3 tracked r:report]`;

/** A case has about 20 steps. Trouble follows progress, so a slow machine gets no more of it. */
const STEPS_BETWEEN_KILLS = 30;
const BLOCK_MS = 250;

/** @param {string} label */
const draw = (label) => createHash("sha256").update(label).digest().readUInt32BE();

test(`${CASES} cases with parallel branches survive killed connectors, a killed peer and a killed orderer`, (t) =>
  withNetwork(
    MODEL,
    async (network) => {
      const { participants, by, peerOf, consortium } = network;
      const play = await FabricPlay.of(network);
      let [steps, kills, isOver] = [0, 0, false];
      play.on("step", () => steps++).on("finished", () => (isOver = true));
      /** @param {number} step */
      const reached = async (step) => {
        while (!isOver && steps < step) await sleep(20);
        return !isOver;
      };

      const killConnectors = async () => {
        while (await reached(5 + kills * STEPS_BETWEEN_KILLS)) {
          await sleep(draw(`when ${kills}`) % BLOCK_MS);
          await participants[kills++ % participants.length].restart();
        }
      };
      /** @type {(server: typeof consortium.members[0], step: number, complaint: RegExp) => Promise<void>} */
      const restart = async (server, step, complaint) => {
        assert.ok(await reached(step));
        await server.kill();
        await until(`a connector misses ${server.msp}`, () =>
          participants.some(({ log }) => complaint.test(log)),
        );
        await server.start();
      };
      // Asking again with the same reference is how a caller gets past a crash.
      const order = (/** @type {number} */ number) =>
        until(`case ${number} is requested`, async () => {
          const request = by.p1.spawn("start", `--reference=order-${number}`, "--timeout=0");
          const { stderr, status } = await request.ended;
          return status === 0 || /keeps trying/.test(stderr);
        });
      const orderAll = async () => {
        for (let number = 0; number < CASES; number++) await order(number);
      };

      await network.start();
      const finishing = orderAll().then(() => play.finish(CASES));
      const troubles = [
        killConnectors(),
        restart(consortium.orderer, 90, /no orderers could/),
        restart(peerOf.p2, 180, /cannot reach the Fabric peer/),
      ];
      await Promise.all([finishing.finally(() => (isOver = true)), Promise.allSettled(troubles)]);
      await Promise.all(troubles);

      assert.ok(participants.every(({ runs }) => runs.length > 1));
      const transactions = await network.transactions();
      const count = (/** @type {number} */ wanted) =>
        transactions.filter(({ verdict }) => verdict === wanted).length;
      assert.ok(count(Verdict.readConflict) > 0, "the branches never conflicted");
      t.diagnostic(
        `${steps} steps, ${kills} kills, ${count(Verdict.valid)} valid transactions, ` +
          `${count(Verdict.readConflict)} read conflicts, ${count(Verdict.duplicate)} duplicates`,
      );
    },
    { settings: { fabric: { resend_seconds: 3 } } },
  ));
