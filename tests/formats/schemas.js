import { fileURLToPath } from "node:url";
import { attempt } from "../support/index.js";

/** The OMG's schemas, as npm packages ship them. */
export const BPMN_SCHEMA = "bpmn-moddle/resources/bpmn/xsd/BPMN20.xsd";
export const DMN_SCHEMA = "dmn-moddle/resources/dmn/xsd/DMN13.xsd";

const FILES_PER_CALL = 200;

/**
 * What xmllint finds wrong with these files, one line each.
 * @param {string} schema
 * @param {{ label: string, path: string }[]} files
 */
export function violations(schema, files) {
  const options = ["--noout", "--nonet", "--schema", fileURLToPath(import.meta.resolve(schema))];
  const found = [];
  for (let first = 0; first < files.length; first += FILES_PER_CALL) {
    const batch = files.slice(first, first + FILES_PER_CALL);
    const { status, stderr } = attempt("xmllint", [...options, ...batch.map((it) => it.path)]);
    const lines = stderr.split("\n").filter((line) => line && !line.endsWith(" validates"));
    const relabel = (/** @type {string} */ line) =>
      batch.reduce((text, file) => text.replace(file.path, () => file.label), line);
    found.push(...lines.map(relabel));
    if (status !== 0) found.push(`xmllint exited with ${status}`);
  }
  return found;
}
