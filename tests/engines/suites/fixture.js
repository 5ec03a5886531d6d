import assert from "node:assert/strict";
import { generatedModels } from "../../support/index.js";
import { Lab } from "../lab/lab.js";
import { Network } from "../lab/network.js";

/** The most participants that any model here has. */
const ENGINES = 6;

/** @type {Promise<Lab> | undefined} */
let shared;

/** Starts on first use. All tests share it, since a JVM is slow to start. */
export const lab = () => (shared ??= Lab.start(ENGINES));

export const stopLab = async () => (await shared)?.stop();

/**
 * Deploys a model for the length of one test.
 * @param {string} model A file, or the test kit's notation.
 * @param {(network: Network) => Promise<void>} body Starts the connectors that it wants.
 * @param {import("../lab/network.js").Options & { lab?: Lab }} [options] By default on the shared lab.
 */
export async function withNetwork(model, body, options) {
  const path = model.endsWith(".bpmn") ? model : generatedModels({ notation: model })[0].path;
  const network = new Network(options?.lab ?? (await lab()), path);
  await using(network, async () => body(await network.deploy(options)));
}

/**
 * No engine has ever had an incident, not even one that has gone since.
 * @param {Network} network
 */
export async function assertNoIncident(network) {
  for (const { engine, log } of network.participants) {
    assert.deepEqual(await engine.get("history/incident"), []);
    assert.doesNotMatch(log, /raised an incident/);
  }
}

/**
 * Closes a network afterwards, and shows the connectors' logs if `body` fails.
 * @param {Network} network
 * @param {() => Promise<void>} body
 */
export async function using(network, body) {
  try {
    await body();
  } catch (error) {
    console.error(network.logs);
    throw error;
  } finally {
    await network.close();
  }
}
