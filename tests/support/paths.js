import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";

/** The repository's root. */
export const root = resolve(import.meta.dirname, "../..");

/** The built page. */
export const dist = resolve(root, process.env.UNBRAID_DIST ?? "dist");

/** The built command. */
export const binary = resolve(root, process.env.UNBRAID_BIN ?? "target/debug/unbraid");

/** @typedef {{ name: string, path: string }} ModelFile */

/**
 * The BPMN files of a folder, by name. An empty folder is an error, or a loop over it tests nothing.
 * @param {string} folder
 * @returns {ModelFile[]}
 */
export function modelsIn(folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith(".bpmn"));
  if (files.length === 0) throw new Error(`${folder} holds no BPMN file`);
  return files.sort().map((file) => ({ name: basename(file, ".bpmn"), path: join(folder, file) }));
}

/** The models that the page offers. */
export const examples = () => modelsIn(join(root, "examples"));

/** The small models that each show one rule or amendment. */
export const cases = () => modelsIn(join(root, "tests/cases"));

/** Those with waits, first events, frames and reminders. */
export const timedCases = () => modelsIn(join(root, "tests/cases/timed"));

/** @type {string | undefined} */
let scratch;

/** A new empty folder, removed when this process exits. */
export function temporaryFolder() {
  if (scratch === undefined) {
    const created = mkdtempSync(join(tmpdir(), "unbraid-"));
    process.on("exit", () => rmSync(created, { recursive: true, force: true, maxRetries: 3 }));
    scratch = created;
  }
  return mkdtempSync(join(scratch, "test-"));
}

/**
 * Every file below a folder, as sorted relative paths.
 * @param {string} folder
 */
export function filesBelow(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(join(folder, "/").length))
    .sort();
}
