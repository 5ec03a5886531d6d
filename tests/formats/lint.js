import { createRequire } from "node:module";
import { BpmnModdle } from "bpmn-moddle";

const require = createRequire(import.meta.url);
const { Linter } = require("bpmnlint");
const NodeResolver = require("bpmnlint/lib/resolver/node-resolver");

/**
 * Each target's extensions, and the rule sets of the oldest and the newest engine that it is for.
 * @type {Record<string, { extensions: Record<string, any>, ruleSets: string[] }>}
 */
const PLATFORMS = {
  camunda7: {
    extensions: { camunda: require("camunda-bpmn-moddle/resources/camunda.json") },
    ruleSets: ["camunda-platform-7-20", "camunda-platform-7-24"],
  },
  camunda8: {
    extensions: { zeebe: require("zeebe-bpmn-moddle/resources/zeebe.json") },
    ruleSets: ["camunda-cloud-8-6", "camunda-cloud-8-10"],
  },
};

/**
 * Makes a function that lists all that Camunda Modeler would report on a file, hints included.
 * @param {string} target
 */
export function linterFor(target) {
  const { extensions, ruleSets } = PLATFORMS[target];
  const moddle = new BpmnModdle(extensions);
  const linters = ruleSets.map(
    (ruleSet) =>
      new Linter({
        config: { extends: `plugin:camunda-compat/${ruleSet}` },
        resolver: new NodeResolver({ require }),
      }),
  );
  return async (/** @type {string} */ xml) => {
    const { rootElement, warnings } = await moddle.fromXML(xml);
    const findings = warnings.map((/** @type {Error} */ warning) => warning.message);
    for (const linter of linters) {
      for (const [rule, reports] of Object.entries(await linter.lint(rootElement))) {
        for (const { id, message } of reports) findings.push(`${rule} on ${id}: ${message}`);
      }
    }
    return findings;
  };
}
