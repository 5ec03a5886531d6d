// The page against bpmn-js, in one Chromium.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium } from "../support/chromium.js";
import { dist, root, serve, temporaryFolder, unbraid as command } from "../support/index.js";
import { amount, medians, printTable, verdict } from "./figures.js";
import { PEER_FILES, Peer } from "./peer.js";
import { longestTask } from "./stopwatch.js";
import { Unbraid } from "./unbraid.js";

/** @typedef {import("playwright-core").Browser} Browser */
/** @typedef {{ path: string, task: string }} Model `task` is the first, and so in sight. */

/** The size of model for which there are aims. */
const AIMED_AT = 1000;

/** Our page starts on this example, which warms it up. bpmn-js gets it too, with coordinates. */
function warmUpFile() {
  const saved = join(temporaryFolder(), "procurement.bpmn");
  command("import", join(root, "examples/procurement.bpmn"), "--out", saved);
  return saved;
}

/** @param {import("./main.js").Plan} plan */
export async function page({ models, runs }) {
  const [browser, site] = await Promise.all([launchChromium(), serve(dist)]);
  try {
    console.log(`\nChromium ${browser.version()}, headless, 1920 by 1080.`);
    await printDownloads(browser, site.url);
    for (const { tasks, path } of models) {
      const task = /<bpmn:(?:task|userTask|serviceTask) id="([^"]+)"/.exec(
        readFileSync(path, "utf8"),
      )?.[1];
      if (!task) throw new Error(`${path} has no task`);
      const rounds = [];
      for (let run = 0; run < runsAt(tasks, runs); run++) {
        const ours = await measureUnbraid(browser, site.url, { path, task });
        rounds.push({ ...ours, ...(await measurePeer(browser, { path, task })) });
      }
      printTimes(tasks, rounds.length, medians(rounds));
    }
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}

/**
 * Sizes without an aim get fewer runs, which keeps the whole benchmark to a few minutes.
 * @param {number} tasks
 * @param {number} runs
 */
function runsAt(tasks, runs) {
  if (tasks === AIMED_AT) return runs;
  return tasks < AIMED_AT ? Math.min(runs, 3) : 1;
}

/**
 * Works in a new browser profile, with nothing cached.
 * @template T
 * @param {Browser} browser
 * @param {(page: import("playwright-core").Page) => Promise<T>} work
 */
async function inNewProfile(browser, work) {
  const context = await browser.newContext({ viewport: { width: 1920, height: 1080 } });
  context.setDefaultTimeout(120_000);
  /** @type {Promise<never>} */
  const failed = new Promise((_, reject) => context.on("weberror", (it) => reject(it.error())));
  try {
    return await Promise.race([work(await context.newPage()), failed]);
  } finally {
    await context.close();
  }
}

/**
 * @param {Browser} browser
 * @param {string} url
 * @param {Model} model
 */
function measureUnbraid(browser, url, { path, task }) {
  return inNewProfile(browser, async (page) => {
    const unbraid = await Unbraid.open(page, url);
    await unbraid.idle();
    const open = await unbraid.timeOpening(path, task);
    await unbraid.idle();
    // Both sides make the edit twice, and the second counts.
    await unbraid.timeInsertion(task);
    const { canvas, panes } = await unbraid.timeInsertion(task);
    await unbraid.showAllModels();
    const { derive, panes: allPanes } = await unbraid.timeInsertion(task);

    const pools = await unbraid.timePools(task);
    await unbraid.showPanes();
    await unbraid.pointAtPsa();
    const pan = await longestTask(browser, page, () => unbraid.pan());
    const zoom = await longestTask(browser, page, () => unbraid.zoom());
    await unbraid.showView("Rules");
    const step = await longestTask(browser, page, () => unbraid.step());
    return { open, canvas, panes, allPanes, derive, pools, pan, zoom, step };
  });
}

/**
 * @param {Browser} browser
 * @param {Model} model
 */
function measurePeer(browser, { path, task }) {
  return inNewProfile(browser, async (page) => {
    const peer = await Peer.open(page);
    await peer.timeOpening(warmUpFile());
    const peerOpen = await peer.timeOpening(path);
    await peer.timeInsertion(task);
    return { peerOpen, peerInsert: await peer.timeInsertion(task) };
  });
}

/**
 * @param {number} tasks
 * @param {number} runs
 * @param {Awaited<ReturnType<typeof measureUnbraid>> & Awaited<ReturnType<typeof measurePeer>>} ms
 */
function printTimes(tasks, runs, ms) {
  /** @type {typeof verdict} */
  const aim = (...figures) => (tasks === AIMED_AT ? verdict(...figures) : "");
  /** @type {[string, number, number, string, number][]} */
  const compared = [
    ["File to painted, editable model", ms.open, ms.peerOpen, "to open", 0.5],
    ["Checks, rules and layouts in the worker", ms.derive, ms.peerOpen, "to open", 0.15],
    ["Insert a task: canvas painted", ms.canvas, ms.peerInsert, "to insert", 1],
    ["Insert a task: PiA and PsA painted", ms.panes, ms.peerOpen, "to open", 0.25],
    ["Insert a task: all derived models painted", ms.allPanes, ms.peerOpen, "to open", 0.25],
    ["Open Parties: the pools painted", ms.pools, ms.peerOpen, "to open", 0.25],
  ];
  const longest = { panning: ms.pan, zooming: ms.zoom, stepping: ms.step };
  printTable(
    `The page, ${amount(tasks)} tasks, ${runs === 1 ? "one run" : `${runs} runs`}`,
    ["What", "Unbraid", "bpmn-js", "Ratio", "Aim"],
    [
      ...compared.map(([what, ours, theirs, theirWork, limit]) => [
        what,
        amount(ours, "ms"),
        `${amount(theirs, "ms")} ${theirWork}`,
        (ours / theirs).toFixed(2),
        aim(ours / theirs, limit),
      ]),
      ...Object.entries(longest).map(([what, ours]) => [
        `Longest main-thread task while ${what}`,
        amount(ours, "ms"),
        "",
        "",
        aim(ours, 50, "ms"),
      ]),
    ],
  );
}

/**
 * @param {Browser} browser
 * @param {string} url
 */
async function printDownloads(browser, url) {
  const addresses = await inNewProfile(browser, async (page) =>
    (await Unbraid.open(page, url)).firstDownloads(),
  );
  const files = addresses.map(
    (address) => address.slice(url.length).replace(/[?#].*/, "") || "index.html",
  );
  const gzipped = (/** @type {string[]} */ paths) =>
    paths.reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0) / 1000;
  const ours = gzipped([...new Set(files)].map((file) => join(dist, file)));
  const theirs = gzipped(PEER_FILES);
  printTable(
    "Download, gzipped",
    ["What", "Unbraid", "bpmn-js", "Ratio", "Aim"],
    [
      [
        "Before the first diagram shows",
        amount(ours, "kB"),
        amount(theirs, "kB"),
        (ours / theirs).toFixed(2),
        verdict(ours, 600, "kB"),
      ],
    ],
  );
}
