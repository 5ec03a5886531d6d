// Prints the benchmark's tables. `cargo xtask bench` builds what it measures, and then runs this.

import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { generatedModels } from "../support/index.js";
import { frames, pools, transform, verify } from "./command.js";
import { ledgers } from "./ledgers.js";
import { page } from "./page.js";

/** @typedef {{ models: { tasks: number, path: string }[], runs: number, cases: number, ledger?: string }} Plan */

/** @type {Record<string, (plan: Plan) => void | Promise<void>>} */
const PARTS = { transform, verify, frames, pools, page, ledgers };
const SEED = 1;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: "string", default: "50" },
    ledger: { type: "string" },
    runs: { type: "string", default: "5" },
    tasks: { type: "string", multiple: true, default: ["100", "1000", "10000"] },
  },
});
const runs = Number(values.runs);
const models = values.tasks
  .map(Number)
  .map((tasks) => ({ tasks, path: generatedModels({ tasks, seed: SEED })[0].path }));

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}.`);
console.log(`Medians of ${runs} runs. Load average at the start: ${loadavg()[0].toFixed(1)}.`);
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  await PARTS[part]({ models, runs, cases: Number(values.cases), ledger: values.ledger });
}
