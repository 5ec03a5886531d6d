import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  cases,
  examples,
  filesBelow,
  modelsIn,
  temporaryFolder,
  timedCases,
  unbraid,
} from "../support/index.js";

/** @typedef {import("../support/index.js").ModelFile} ModelFile */
/** @typedef {{ label: string, path: string, relative: string }} WrittenFile */

export const TARGETS = ["bpmn", "camunda7", "camunda8"];

/** Awkward names, and the user's own engine attributes. */
export const fixtures = () => modelsIn(join(import.meta.dirname, "models"));

/** Every model that is kept as a file. */
export const storedModels = () => [...examples(), ...cases(), ...timedCases(), ...fixtures()];

/**
 * Exports each model, and lists the files.
 * @param {ModelFile[]} models
 * @param {string} target
 * @returns {WrittenFile[]}
 */
export function exported(models, target) {
  return models.flatMap((model) => {
    const folder = temporaryFolder();
    unbraid("transform", model.path, "--out", folder, "--target", target);
    return filesBelow(folder).map((relative) => ({
      label: `${model.name} for ${target}: ${relative}`,
      path: join(folder, relative),
      relative,
    }));
  });
}

/**
 * Each global model as Unbraid saves it.
 * @param {ModelFile[]} models
 * @returns {WrittenFile[]}
 */
export function saved(models) {
  return models.map((model) => {
    const path = join(temporaryFolder(), "global.bpmn");
    unbraid("import", model.path, "--out", path);
    return { label: `${model.name}, saved`, path, relative: "global.bpmn" };
  });
}

/**
 * The files whose relative path matches. None is an error, or a loop over them tests nothing.
 * @param {WrittenFile[]} files
 * @param {RegExp} pattern
 */
export function matching(files, pattern) {
  const found = files.filter((file) => pattern.test(file.relative));
  if (found.length === 0) throw new Error(`no file matches ${pattern}`);
  return found;
}

/** @param {WrittenFile} file */
export const textOf = (file) => readFileSync(file.path, "utf8");
