// The command, timed from its start to its exit.

import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  attempt,
  binary,
  examples,
  filesBelow,
  generatedModels,
  temporaryFolder,
} from "../support/index.js";
import { collaboration } from "./collaboration.js";
import { amount, medians, printTable, verdict } from "./figures.js";

/** @typedef {import("./main.js").Plan} Plan */

const GNU_TIME = process.platform === "darwin" ? "gtime" : "time";

const NO_VERDICT = 3;

/**
 * Runs `unbraid` once. It must succeed, or say that its budget ran out.
 * @param {string[]} args
 */
function measure(...args) {
  const usage = join(temporaryFolder(), "usage");
  const flags = ["--quiet", "--format=%U %S %M", `--output=${usage}`];
  const started = performance.now();
  const ran = attempt(GNU_TIME, [...flags, binary, ...args]);
  const wall = performance.now() - started;
  if (ran.status !== 0 && ran.status !== NO_VERDICT)
    throw new Error(`unbraid ${args.join(" ")}: ${ran.stdout}${ran.stderr}`);
  const [user, system, kibibytes] = readFileSync(usage, "utf8").split(" ").map(Number);
  return {
    wall,
    cpu: (user + system) * 1000,
    memory: (kibibytes * 1024) / 1e6,
    status: ran.status,
  };
}

/** @param {ReturnType<typeof measure>} figures */
const cells = ({ wall, cpu, memory }) => [
  amount(wall, "ms"),
  amount(cpu, "ms"),
  amount(memory, "MB"),
];

/** @param {string} model */
function transformOnce(model) {
  const out = temporaryFolder();
  const figures = measure("transform", model, "--out", out);
  const bytes = filesBelow(out).reduce((sum, file) => sum + statSync(join(out, file)).size, 0);
  rmSync(out, { recursive: true });
  return { ...figures, written: bytes / 1e6 };
}

/** @param {Plan} plan */
export function transform({ models, runs }) {
  // Sizes take turns, so that a busy moment of the machine does not fall on one of them alone.
  const rounds = Array.from({ length: runs }, () => models.map(({ path }) => transformOnce(path)));
  const bySize = new Map(
    models.map(({ tasks }, at) => [tasks, medians(rounds.map((round) => round[at]))]),
  );
  const rows = [...bySize].map(([tasks, figures]) => [
    amount(tasks),
    ...cells(figures),
    amount(figures.written, "MB"),
    tasks === 1000 ? verdict(figures.wall, 1000, "ms") : "",
  ]);
  const [small, large] = [bySize.get(1000), bySize.get(10000)];
  if (small && large) {
    const figures = /** @type {const} */ (["wall", "cpu", "memory", "written"]);
    const growth = figures.map((figure) => `${(large[figure] / small[figure]).toFixed(1)} times`);
    const worst = Math.max(large.wall / small.wall, large.memory / small.memory);
    rows.push(["10,000 to 1,000", ...growth, verdict(worst, 12, "times")]);
  }
  const headings = ["Tasks", "Time", "CPU time", "Peak memory", "Written", "Aim"];
  printTable("unbraid transform", headings, rows);
}

/** Models with far too many interleavings, or combinations of outcomes, to try them all. */
function hardToVerify() {
  const actor = (/** @type {number} */ n) => `p${(n % 6) + 1}`;
  const handover = (/** @type {number} */ n) =>
    `A${n}[${actor(n + 1)}]; B${n}[${actor(n + 2)} tracked]`;
  const branches = Array.from({ length: 20 }, (_, n) => handover(n));
  const decisions = Array.from(
    { length: 50 },
    (_, n) => `R${n}[${actor(n)} c${n}]; xor[chain]{ ${handover(n)} | C${n}[${actor(n + 3)}] }`,
  );
  return Object.entries({
    "20 parallel branches": `par[chain chain]{ ${branches.join(" | ")} }`,
    "50 decisions in sequence": decisions.join("; "),
  }).map(([name, notation]) => ({ name, path: generatedModels({ notation })[0].path }));
}

/** @param {Plan} plan */
export function verify({ models, runs }) {
  const generated = models.map(({ tasks, path }) => ({ name: `${amount(tasks)} tasks`, path }));
  const rows = [...examples(), ...hardToVerify(), ...generated].map(({ name, path }) => {
    const figures = medians(Array.from({ length: runs }, () => measure("verify", path)));
    return [name, figures.status === NO_VERDICT ? "NO VERDICT" : "verified", ...cells(figures)];
  });
  printTable("unbraid verify", ["Model", "Verdict", "Time", "CPU time", "Peak memory"], rows);
}

/**
 * What frames cost the verifier: the same number of tasks with and without, by turns.
 * @param {Plan} plan
 */
export function frames({ runs }) {
  const paths = [0, 30].map((frames) => generatedModels({ tasks: 1000, seed: 1, frames })[0].path);
  const rounds = Array.from({ length: runs }, () => paths.map((path) => measure("verify", path)));
  const [plain, framed] = paths.map((_, at) => medians(rounds.map((round) => round[at])));
  const row = (/** @type {string} */ name, /** @type {typeof plain} */ figures) => [
    name,
    figures.status === NO_VERDICT ? "NO VERDICT" : "verified",
    ...cells(figures),
  ];
  const figures = /** @type {const} */ (["wall", "cpu", "memory"]);
  const ratios = figures.map((figure) => `${(framed[figure] / plain[figure]).toFixed(1)} times`);
  printTable(
    "unbraid verify, with frames",
    ["Model", "Verdict", "Time", "CPU time", "Peak memory", "Aim"],
    [
      row("1,000 tasks", plain),
      row("1,000 tasks, 30 frames", framed),
      ["With to without", "", ...ratios, verdict(framed.cpu / plain.cpu, 3, "times")],
    ],
  );
}

/** @param {Plan} plan */
export function pools({ runs }) {
  const rows = [100, 1000].map((tasks) => {
    const [file, out] = ["pools.bpmn", "global.bpmn"].map((name) => join(temporaryFolder(), name));
    writeFileSync(file, collaboration(10, tasks));
    const once = () => measure("import", file, "--out", out);
    const figures = medians(Array.from({ length: runs }, once));
    return [
      amount(tasks),
      ...cells(figures),
      tasks === 1000 ? verdict(figures.cpu, 2000, "ms") : "",
    ];
  });
  printTable(
    "unbraid import, ten pools",
    ["Tasks", "Time", "CPU time", "Peak memory", "Aim"],
    rows,
  );
}
