import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../../support/index.js";
import { until } from "../lab/children.js";
import { Play } from "../lab/play.js";
import { Relay } from "../lab/relay.js";
import { withNetwork } from "./fixture.js";

const CASES = 50;

/** A case has about 32 steps. Trouble follows progress, so a slow machine gets no more of it. */
const STEPS_BETWEEN_KILLS = 50;
const OUTAGE_MS = 4000;
const BLOCK_MS = 250;

/** @param {string} label */
const draw = (label) => createHash("sha256").update(label).digest().readUInt32BE();

test(`${CASES} procurement cases survive killed connectors, and outages of an engine and the node`, (t) =>
  withNetwork(join(root, "examples/procurement.bpmn"), async (network) => {
    const { lab, participants, by } = network;
    const node = await Relay.open(Number(new URL(lab.node.url).port));
    const engine = await by.supplier.relayEngine();
    const chain = { node: `http://127.0.0.1:${node.port}`, confirmations: 2, blocks_per_page: 5 };
    for (const participant of participants) participant.configure({ chain });

    const play = await Play.of(network);
    play.script = { deposit: (run) => run.values.price };
    let [steps, kills, isOver] = [0, 0, false];
    play.on("step", () => steps++).on("finished", () => (isOver = true));
    /** @param {number} step */
    const reached = async (step) => {
      while (!isOver && steps < step) await sleep(20);
      return !isOver;
    };

    const mine = async () => {
      while (isMining) await Promise.all([lab.rpc("evm_mine"), sleep(BLOCK_MS)]);
    };
    const kill = async () => {
      while (await reached(5 + kills * STEPS_BETWEEN_KILLS)) {
        await sleep(draw(`when ${kills}`) % BLOCK_MS);
        await participants[draw(`whom ${kills++}`) % participants.length].restart();
      }
    };
    /** @type {(relay: Relay, step: number) => Promise<void>} */
    const cut = async (relay, step) => {
      assert.ok(await reached(step));
      const { target } = relay;
      relay.lead();
      await sleep(OUTAGE_MS);
      relay.lead(target);
    };
    // Asking again with the same reference is how a caller gets past a crash.
    const order = (/** @type {number} */ number) =>
      until(`case ${number} is requested`, async () => {
        const { stderr, status } = await by.buyer.spawn(
          "start",
          "--reference",
          `order-${number}`,
          "--timeout",
          "0",
        ).ended;
        return status === 0 || /keeps trying/.test(stderr);
      });
    const orderAll = async () => {
      for (let number = 0; number < CASES; number++) await order(number);
    };

    let isMining = true;
    await lab.rpc("evm_setAutomine", false);
    const mining = mine();
    try {
      await network.start();
      const finishing = orderAll().then(() => play.finish(CASES));
      const troubles = [kill(), cut(engine, 300), cut(node, 700)];
      await Promise.all([finishing.finally(() => (isOver = true)), Promise.allSettled(troubles)]);
      await Promise.all(troubles);
    } finally {
      [isOver, isMining] = [true, false];
      await mining;
      await lab.rpc("evm_setAutomine", true);
      [node, engine].forEach((relay) => relay.close());
    }

    assert.ok(participants.every(({ runs }) => runs.length > 2));
    assert.match(by.supplier.log, /cannot reach the engine/);
    assert.match(participants.map(({ log }) => log).join(), /cannot reach the node/);
    const listed = JSON.parse(await by.buyer.command("status", "--format", "json"));
    assert.deepEqual(
      listed.map((/** @type {any} */ it) => it.local),
      Array(CASES).fill("ended"),
    );
    const deposits = [...play.cases.values()].map(
      ({ run }) => BigInt(`${run.values.price}`) * 10n ** 9n,
    );
    const held = BigInt(await lab.rpc("eth_getBalance", network.contract?.address, "latest"));
    assert.equal(
      held,
      deposits.reduce((sum, deposit) => sum + deposit),
      "each deposit was paid once",
    );
    t.diagnostic(`${steps} steps, ${kills} kills`);
  }));
