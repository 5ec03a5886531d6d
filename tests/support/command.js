import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { binary, modelsIn, temporaryFolder } from "./paths.js";

/** @typedef {import("node:child_process").SpawnSyncOptions} Options */

/**
 * Runs a program to its end, whatever its exit status. A missing program is an error.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export function attempt(program, args, options) {
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    maxBuffer: 1 << 30,
    ...options,
    encoding: "utf8",
  });
  if (error)
    throw new Error(`cannot run ${program}; \`cargo xtask test\` sets it up`, { cause: error });
  return { status, stdout, stderr };
}

/**
 * Runs a program that must succeed, and returns its standard output.
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(program, args, options) {
  const { status, stdout, stderr } = attempt(program, args, options);
  if (status !== 0) {
    throw new Error(`${program} ${args.join(" ")} exited with ${status}\n${stdout}${stderr}`);
  }
  return stdout;
}

/**
 * Runs `unbraid`, which must succeed, and returns its standard output.
 * @param {string[]} args
 */
export const unbraid = (...args) => run(binary, args);

/**
 * Runs `unbraid`, and returns its exit status and output.
 * @param {string[]} args
 */
export const tryUnbraid = (...args) => attempt(binary, args);

/**
 * Writes the valid models of `count` consecutive seeds to a temporary folder.
 * @param {{ count?: number, seed?: number, tasks?: number, frames?: number, profile?: string, notation?: string, tables?: string, timed?: true }} [options]
 *   `tasks` asks for that many tasks among six actors; `profile` names a shape of small model;
 *   `notation` describes one model as `unbraid_testkit::parse` reads it; `tables` (`off-chain` or
 *   `on-chain`) gives each a random decision table, with our outcomes in a JSON file beside it.
 */
export function generatedModels(options = {}) {
  const folder = temporaryFolder();
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === true ? [`--${name}`] : [`--${name}`, `${value}`],
  );
  run(join(dirname(binary), "unbraid-generate"), ["--out", folder, ...flags]);
  return modelsIn(folder);
}
