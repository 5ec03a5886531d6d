// Camunda 8's own libraries. Each call starts a JVM, so give one call all that a test asks.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, temporaryFolder } from "../support/index.js";
import { classpathOf } from "../support/maven.js";

/** The versions of `zeebe-bpmn-model`, each with its profile in `pom.xml`. */
const PROFILES = { 8.6: "oldest", "8.10": undefined };

/** @typedef {"8.6" | "8.10"} Version */
/** @typedef {Record<string, unknown>} Variables */
/**
 * @typedef {object} Answer
 * @property {string} [error] Why the library refused.
 * @property {unknown} [value]
 * @property {string[]} [warnings] Why FEEL took `null` for something, such as an unknown variable.
 */

export const VERSIONS = /** @type {Version[]} */ (Object.keys(PROFILES));

/** @param {Version} version */
export const classpath = (version) =>
  classpathOf(join(import.meta.dirname, "pom.xml"), PROFILES[version]);

/**
 * @param {object[]} requests
 * @param {Version} [version]
 * @returns {Answer[]}
 */
function ask(requests, version = "8.10") {
  if (requests.length === 0) throw new Error("there is nothing to check");
  const args = [
    ...["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"],
    ...["--class-path", classpath(version), join(import.meta.dirname, "Validators.java")],
  ];
  const file = join(temporaryFolder(), "requests.json");
  writeFileSync(file, JSON.stringify(requests));
  return JSON.parse(run("java", [...args, file]));
}

/**
 * @param {string[]} texts BPMN files.
 * @param {Version} version
 */
export const validateBpmn = (texts, version) =>
  ask(
    texts.map((text) => ({ kind: "bpmn", text })),
    version,
  );

/**
 * Parses DMN files, and evaluates the decision where one is named.
 * @param {{ text: string, decision?: string, variables?: Variables }[]} requests
 */
export const consultDmn = (requests) => ask(requests.map((it) => ({ kind: "dmn", ...it })));

/** @param {string[]} expressions With or without the `=` that marks them in a model. */
export const parseFeel = (expressions) =>
  ask(expressions.map((it) => ({ kind: "parse", text: unmarked(it) })));

/** @param {[expression: string, variables: Variables][]} requests Expressions as for `parseFeel`. */
export const evaluateFeel = (requests) =>
  ask(requests.map(([it, variables]) => ({ kind: "evaluate", text: unmarked(it), variables })));

/** @param {string} expression */
const unmarked = (expression) => expression.replace(/^=/, "");
