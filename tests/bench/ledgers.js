// Many cases at once on each ledger, beside a loop of bare transactions on the same network.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { PATIENCE_MS } from "../engines/lab/children.js";
import { startEngines } from "../engines/lab/host.js";
import { asVariables } from "../engines/lab/participant.js";
import { generatedModels } from "../support/index.js";
import { fabric } from "./fabric.js";
import { amount, printTable } from "./figures.js";
import { geth } from "./geth.js";

/**
 * @typedef {object} Ledger
 * @property {string} name
 * @property {import("../engines/lab/network.js").Network} network Deployed, and not started.
 * @property {() => Promise<number>} committed How many valid transactions the contract has had.
 * @property {(lane: number) => Promise<void>} bare Commits one transaction, without a connector.
 * @property {() => Promise<void>} stop
 *
 * @typedef {(host: Awaited<ReturnType<typeof startEngines>>, model: string) => Promise<Ledger>} StartLedger
 */

/** @type {Record<string, StartLedger>} */
const LEDGERS = { geth, fabric };

const MODEL = `Order[p1 tracked w:order/digest]; Confirm[p2 tracked r:order];
  Ship[p3 tracked]; Accept[p1 tracked]`;
const PARTIES = 3;

/** The opening, and the start and end of each task. Each waits for the one before. */
const TRANSACTIONS_PER_CASE = 9;

/** The share of the loop's transactions that the connectors should reach. */
const AIM = 0.5;

/** The first cases wait for Java's compiler. */
const WARM_UP_CASES = 10;

const LOOK_MS = 100;

/** @param {{ cases: number, ledger?: string }} plan */
export async function ledgers({ cases, ledger }) {
  const [{ path }] = generatedModels({ notation: MODEL });
  const host = await startEngines(PARTIES);
  const rows = [];
  try {
    for (const start of ledger ? [LEDGERS[ledger]] : Object.values(LEDGERS)) {
      rows.push(await measure(await start(host, path), cases));
    }
  } finally {
    await host.stop();
  }
  printTable(
    `${cases} cases at once`,
    ["Ledger", "Cases a minute", "Their transactions a minute", "Bare loop", "Ratio", "Aim"],
    rows,
  );
}

/**
 * @param {Ledger} ledger
 * @param {number} cases
 */
async function measure({ name, network, committed, bare, stop }, cases) {
  try {
    const lane = async (/** @type {unknown} */ _, /** @type {number} */ number) => {
      for (let sent = 0; sent < TRANSACTIONS_PER_CASE; sent++) await bare(number);
    };
    const transactions = cases * TRANSACTIONS_PER_CASE;
    // Each of the two runs begins just after a block.
    await bare(0);
    const loop = await minutesOf(() => Promise.all(Array.from({ length: cases }, lane)));
    await network.start();
    await play(network, Math.min(cases, WARM_UP_CASES));
    const before = await committed();
    await bare(0);
    const minutes = await minutesOf(() => play(network, cases));
    assert.equal((await committed()) - before, transactions);
    const rates = [cases / minutes, transactions / minutes, transactions / loop];
    const ratio = loop / minutes;
    const verdict = `${ratio >= AIM ? "met" : "MISSED"}: at least ${AIM}`;
    return [name, ...rates.map((rate) => amount(rate)), ratio.toFixed(2), verdict];
  } catch (error) {
    console.error(network.logs);
    throw error;
  } finally {
    await network.close();
    await stop();
  }
}

/** @param {() => Promise<unknown>} work */
async function minutesOf(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 60_000;
}

/**
 * Starts cases, and does each task at once, until every instance has ended.
 * @param {Ledger["network"]} network
 * @param {number} cases
 */
async function play({ by, participants }, cases) {
  /** @param {import("../engines/lab/participant.js").Participant} participant */
  const work = async ({ engine }) => {
    const ended = async () =>
      (await engine.get("history/process-instance/count?completed=true")).count;
    const wanted = (await ended()) + cases;
    for (let lastTask = Date.now(); (await ended()) < wanted; await sleep(LOOK_MS)) {
      assert.ok(Date.now() - lastTask < PATIENCE_MS, "the cases are stuck");
      /** @type {any[]} */
      const tasks = await engine.get("task");
      await Promise.all(
        tasks.map(({ id, taskDefinitionKey }) => {
          const values = taskDefinitionKey === "Order" ? { order: id } : {};
          return engine.post(`task/${id}/complete`, { variables: asVariables(values) });
        }),
      );
      if (tasks.length > 0) lastTask = Date.now();
    }
  };
  const request = async () => {
    for (let number = 0; number < cases; number++) {
      const { status, stderr } = await by.p1.spawn("start", "--timeout", "0").ended;
      assert.ok(status === 0 || /keeps trying/.test(stderr), stderr);
    }
  };
  await Promise.all([request(), ...participants.map(work)]);
}
