// The expressions and scripts of generated models, and the values that people enter.
import { element } from "./drawing.js";

/**
 * @typedef {import("./sketch.js").Way} Way
 * @typedef {import("./sketch.js").Variable} Variable
 */

export const GRADES = ["gold", "silver", "bronze"];

/**
 * What is entered for a variable. The sets of inputs lie on different sides of every test.
 * @param {Way} way
 * @param {Variable} variable
 * @returns {(set: number, time: number) => unknown}
 */
export function entries({ dice }, { name, type }) {
  const [shift, odd] = [dice.below(3), dice.below(20)];
  return (set, time) => {
    const level = (set + time + shift) % 3;
    if (type === "long") return [30, 300, 900][level] + odd + time;
    if (type === "boolean") return level !== 0;
    if (type === "enum") return GRADES[level];
    return type === "date" ? `1${level}/0${1 + time}/2031` : `${name} <ü> "${set}.${time}"`;
  };
}

/**
 * A test that JUEL and Groovy both take.
 * @param {Way} way
 * @returns {string}
 */
export function test(way) {
  const { dice } = way;
  const { name, type } = /** @type {Variable} */ (way.find(["long", "boolean", "enum", "double"]));
  const compared = {
    boolean: [name, `!${name}`, `${name} == true`],
    enum: [`${name} == '${dice.pick(GRADES)}'`, `${name} != "${dice.pick(GRADES)}"`],
  }[/** @type {string} */ (type)];
  const simple = dice.pick(compared ?? [`${name} > 100`, `${name} <= 500`, `${name} >= 500`]);
  return dice.oneIn(5) ? `${simple} ${dice.pick(["&&", "||"])} ${way.number()} > 100` : simple;
}

/**
 * Writes a test as the condition of a flow out of the next node.
 * @param {Way} way
 * @param {string} source
 */
export function condition(way, source) {
  const { dice } = way;
  if (dice.oneIn(3)) {
    way.has("a Groovy condition");
    const lines = `// Not the same as result\ndef holds = ${source}\nreturn holds`;
    return { language: "groovy", text: dice.oneIn(3) ? lines : source };
  }
  way.has("a JUEL condition");
  const inWords = source.replaceAll(" > ", " gt ").replaceAll("&&", "and").replaceAll("==", "eq");
  return { text: dice.pick([`\${${source}}`, `\${ ${source} }`, `#{${inWords}}`]) };
}

/**
 * Computes a variable from others, in words that JUEL and Groovy both take.
 * @param {Way} way
 * @param {Variable} variable
 */
export function formula(way, { type }) {
  if (type === "boolean") return test(way);
  if (type === "string") return `${way.number()} > 100 ? 'much' : 'little'`;
  return `${way.number()} + ${1 + way.dice.below(9)}`;
}

/**
 * A listener that writes what it sees to a variable which nothing else names.
 * @param {Way} way
 * @param {string} event
 * @param {string} [seen]
 */
export function listener(way, event, seen = way.number()) {
  const isOfTask = event === "create" || event === "complete";
  const tag = isOfTask ? "camunda:taskListener" : "camunda:executionListener";
  const scope = isOfTask ? "task" : "execution";
  const call = `${scope}.setVariable('${way.sketch.newName("heard")}', ${seen})`;
  if (!way.dice.oneIn(3)) return element(tag, { expression: `\${${call}}`, event });
  return element(tag, { event }, [element("camunda:script", { scriptFormat: "groovy" }, call)]);
}

/**
 * @param {Record<string, string>} inputs Expressions, by the variable that they set.
 * @param {Record<string, string>} outputs
 */
export function mappings(inputs, outputs) {
  /** @type {(tag: string, all: Record<string, string>) => string[]} */
  const parameters = (tag, all) =>
    Object.entries(all).map(([name, source]) => element(tag, { name }, `\${${source}}`));
  return element("camunda:inputOutput", {}, [
    ...parameters("camunda:inputParameter", inputs),
    ...parameters("camunda:outputParameter", outputs),
  ]);
}

/**
 * @param {Variable} variable
 * @param {{ defaultValue?: string, constraint?: string }} [more]
 */
export function field({ name, type }, { defaultValue, constraint } = {}) {
  const label = name.toUpperCase();
  return element("camunda:formField", { id: name, label, type, defaultValue }, [
    constraint &&
      element("camunda:validation", {}, [element("camunda:constraint", { name: constraint })]),
    ...(type === "enum" ? GRADES.map((id) => element("camunda:value", { id, name: id })) : []),
  ]);
}

/** @param {string[]} fields */
export const form = (fields) => element("camunda:formData", {}, fields);
