// Runs a file as it is on one engine, and its export on one engine for each party.
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "../../support/index.js";
import { PATIENCE_MS } from "../lab/children.js";
import { GlobalModel } from "../lab/global-run.js";
import { Network } from "../lab/network.js";
import { asVariables } from "../lab/participant.js";
import { Case } from "./case.js";
import { differences } from "./differences.js";
import { Original } from "./original.js";
import { inTurn } from "./turns.js";

/**
 * @typedef {import("./case.js").Inputs} Inputs
 * @typedef {import("./case.js").Run} Run
 * @typedef {import("../lab/lab.js").Lab} Lab
 */

/**
 * Plays a case for each set of inputs, on an engine that no party has.
 * @param {Lab} lab
 * @param {string} xml
 * @param {Inputs[]} inputs
 */
export async function runOriginal({ host: { engines } }, xml, inputs) {
  const [original, engine] = [await Original.parse(xml), engines[engines.length - 1]];
  const body = new FormData();
  body.set("file", new Blob([xml]), "original.bpmn");
  const url = `http://127.0.0.1:${engine.port}${engine.path}/deployment/create`;
  const response = await fetch(url, { method: "POST", body });
  const answer = await response.text();
  if (!response.ok) throw new Error(`the engine refuses the original: ${answer}`);

  const play = async (/** @type {Inputs} */ given) => {
    const businessKey = randomUUID();
    const variables = asVariables({ ...given.start, ...given.startForm });
    const start = `process-definition/key/${original.process.id}/submit-form`;
    await inTurn(original.process.id, () => engine.post(start, { businessKey, variables }));
    return new Case(original, [{ engine }], businessKey, given).play();
  };
  return { original, inputs, runs: await Promise.all(inputs.map(play)) };
}

/**
 * Exports a file that has run, and plays the same cases with the commands that users have.
 * @param {Lab} lab
 * @param {Awaited<ReturnType<typeof runOriginal>>} oracle
 * @param {string} [xml] What to export in its place: a file that should mean the same.
 * @returns {Promise<{ warnings: string[], differences: string[][] }>} The latter for each case.
 */
export async function compareExport(lab, { original, inputs, runs }, xml = original.xml) {
  const path = join(temporaryFolder(), `${original.process.id}.bpmn`);
  writeFileSync(path, xml);
  const network = new Network(lab, path);
  try {
    await (await network.deploy()).start();
    const { actors } = await GlobalModel.read(join(network.folder, "pia.bpmn"));
    const hosts = network.participants.map((it) => ({ ...it, party: actors.get(it.actor) }));
    const starter = hosts.find(({ party }) => party === original.partyOf(original.start.id));
    if (!starter) throw new Error("the lane of the start has no model");

    /** @type {(given: Inputs, number: number) => Promise<string[]>} */
    const compare = async (given, number) => {
      const id = await open(network.by[starter.actor], given);
      const actual = await new Case(original, hosts, id, given).play(runs[number]);
      return differences(original, runs[number], actual);
    };
    const compared = await Promise.allSettled(inputs.map(compare));
    return {
      warnings: network.notes.split("\n").filter((line) => line.startsWith("warning")),
      differences: compared.map((it) => (it.status === "fulfilled" ? it.value : [`${it.reason}`])),
    };
  } finally {
    await network.disconnect();
  }
}

/**
 * @param {import("../lab/participant.js").Participant} starter
 * @param {Inputs} inputs
 */
function open(starter, { start = {} }) {
  const command = ["start", "--timeout", `${PATIENCE_MS / 1000}`];
  if (Object.keys(start).length === 0) return starter.command(...command);
  const file = join(temporaryFolder(), "variables.json");
  writeFileSync(file, JSON.stringify(asVariables(start)));
  return starter.command(...command, "--variables", file);
}
