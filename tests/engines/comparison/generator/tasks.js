// The tasks of generated models. Each adds itself to a way, in that way's present lane.
import { entries, field, form, formula, listener, mappings } from "./code.js";
import { element } from "./drawing.js";

/**
 * @typedef {import("./sketch.js").Way} Way
 * @typedef {import("./sketch.js").Variable} Variable
 * @typedef {import("./sketch.js").Type} Type
 * @typedef {import("./drawing.js").Node} Node
 * @typedef {Required<Pick<Node, "attributes" | "extensions">> & Partial<Node>} Content
 */

/** @type {Type[]} */
const FIELD_TYPES = ["long", "boolean", "enum", "string", "date"];

/**
 * @param {Way} way
 * @param {string} verb
 * @returns {Content}
 */
function blank(way, verb) {
  const content = { attributes: { name: way.sketch.newName(`${verb} `) }, extensions: [] };
  if (!way.dice.oneIn(5)) return content;
  way.has("a task's execution listener");
  return { ...content, extensions: [listener(way, way.dice.pick(["start", "end"]))] };
}

/** @type {Record<string, (way: Way, content: Content) => void>} */
const TRIMMINGS = {
  "an expression in a name": (way, { attributes }) => {
    attributes.name += ` for \${${way.number()}}`;
  },
  "an expression in documentation": (way, content) => {
    content.documentation = `Mind the \${${way.number()}} pieces.`;
  },
  "an expression as assignee": (way, { attributes }) => {
    attributes["camunda:assignee"] = `clerk\${${way.number()}}`;
  },
  "a task listener": (way, { extensions }) => {
    extensions.push(listener(way, way.dice.pick(["create", "complete"])));
  },
};

/**
 * Adds a user task with a field for each variable, and leaves its answers to the caller.
 * @param {Way} way
 * @param {string[]} fields
 * @param {string[]} [extensions]
 */
export function ask(way, fields, extensions = []) {
  const content = blank(way, way.dice.pick(["Review", "Enter", "Confirm"]));
  content.extensions.unshift(form(fields), ...extensions);
  if (way.dice.oneIn(2)) {
    const [feature, trim] = way.dice.pick(Object.entries(TRIMMINGS));
    trim(way.has(feature), content);
  }
  return way.add("userTask", content);
}

/**
 * @param {Way} way
 * @param {Variable[]} [entered]
 */
export function userTask(way, entered = [way.target(way.dice.pick(FIELD_TYPES))]) {
  const { dice, sketch } = way;
  const fields = entered.map((variable) => {
    way.has(`a field of type ${variable.type}`);
    return field(variable, { constraint: dice.oneIn(3) ? "required" : undefined });
  });
  const isOther = (/** @type {Variable} */ { name }) => entered.every((it) => it.name !== name);
  const shown = way.find(FIELD_TYPES, isOther);
  if (shown) {
    way.has(shown.isOptional ? "a field for what may not be set" : "a read-only field");
    fields.push(field(shown, { constraint: "readonly" }));
  }
  const extra = sketch.newVariable("long", way.lane);
  const kind = dice.pick(["a field's default", "a field left empty", "a user task's mappings", ""]);
  const extensions = [];
  if (kind === "a field's default") {
    fields.push(field(extra, { defaultValue: `\${${way.number()}}` }));
  } else if (kind === "a field left empty") {
    fields.push(field(extra));
  } else if (kind) {
    const local = sketch.newName("basis");
    extensions.push(mappings({ [local]: way.number() }, { [extra.name]: `${local} + 1` }));
  }
  const task = ask(kind ? way.has(kind) : way, fields, extensions);
  for (const variable of entered) sketch.answer(task, variable.name, entries(way, variable));
  const isOptional = kind === "a field left empty";
  if (isOptional) sketch.answer(task, extra.name, (set) => (set === 0 ? 7 : undefined));
  way.define(...(kind ? [{ ...extra, isOptional }] : []), ...entered);
  return task;
}

/**
 * Adds a task that sets a variable in the engine.
 * @param {Way} way
 * @param {Variable} variable
 * @param {string} source
 * @param {string} [feature]
 */
export function compute(way, variable, source, feature = way.dice.pick(Object.keys(COMPUTERS))) {
  const content = blank(way.has(feature), "Work out");
  const [tag, attributes, script] = COMPUTERS[feature](variable.name, source);
  Object.assign(content.attributes, attributes);
  if (way.dice.oneIn(6)) {
    way.has("an asynchronous task");
    content.attributes["camunda:asyncBefore"] = "true";
  }
  const task = way.add(tag, { ...content, body: script && element("bpmn:script", {}, script) });
  way.define(variable);
  return task;
}

/** @type {Record<string, (name: string, source: string) => [string, object, string?]>} */
const COMPUTERS = {
  "a script with a result variable": (name, source) => [
    "scriptTask",
    { scriptFormat: "groovy", "camunda:resultVariable": name },
    source,
  ],
  "a script that sets a variable": (name, source) => [
    "scriptTask",
    { scriptFormat: "groovy" },
    `def found = ${source}\nexecution.setVariable("${name}", found)`,
  ],
  "an expression with a result variable": (name, source) => [
    "serviceTask",
    { "camunda:expression": `\${${source}}`, "camunda:resultVariable": name },
  ],
  "an expression that sets a variable": (name, source) => [
    "serviceTask",
    { "camunda:expression": `\${execution.setVariable('${name}', ${source})}` },
  ],
  "a business rule task": (name, source) => [
    "businessRuleTask",
    { "camunda:expression": `\${${source}}`, "camunda:resultVariable": name },
  ],
};

/** @param {Way} way */
function computation(way) {
  const type = way.dice.pick(/** @type {const} */ (["long", "long", "boolean", "string"]));
  const variable = way.target(type);
  return compute(way, variable, formula(way, variable));
}

/**
 * Adds a task that gives a decimal number, and one that uses it.
 * @param {Way} way
 */
export function decimalTasks(way) {
  const rate = way.sketch.newVariable("double", way.lane);
  // Groovy would give a BigDecimal, which the engine keeps as a serialised object.
  compute(way, rate, `${way.number()} * 1.25`, "an expression with a result variable");
  way.handOver().find(["double"]);
  compute(way, way.sketch.newVariable("double", way.lane), `${rate.name} * 2`);
}

/**
 * The worker answers in a variable that the file does not declare.
 * @param {Way} way
 */
function externalTask(way) {
  const { sketch } = way;
  const content = blank(way.has("an external task with mappings"), "Look up");
  const [reply, result] = [sketch.newName("reply"), way.target("long")];
  Object.assign(content.attributes, {
    "camunda:type": "external",
    "camunda:topic": sketch.newName("topic"),
  });
  const inputs = { [sketch.newName("query")]: way.number() };
  content.extensions.push(mappings(inputs, { [result.name]: reply }));
  const task = way.add("serviceTask", content);
  sketch.answer(task, reply, entries(way, result));
  way.define(result);
  return task;
}

/** @param {Way} way */
function taskWithDataObject(way) {
  const { drawing } = way.sketch;
  const variable = way.sketch.newVariable("long", way.lane);
  const task = userTask(way.has("a data object"), [variable]);
  const [id, dataObjectRef] = ["DataObjectReference", "DataObject"].map((it) => drawing.newId(it));
  drawing.data.push(
    element("bpmn:dataObjectReference", { id, name: variable.name, dataObjectRef }),
    element("bpmn:dataObject", { id: dataObjectRef }),
  );
  task.body = element("bpmn:dataOutputAssociation", { id: drawing.newId("DataOutput") }, [
    element("bpmn:targetRef", {}, id),
  ]);
  return task;
}

/** @param {Way} way */
function passedNode(way) {
  const [feature, tag] = way.dice.pick([
    ["a milestone", "intermediateThrowEvent"],
    ["a manual task", "manualTask"],
    ["a plain task", "task"],
  ]);
  return way.has(feature).add(tag, blank(way, "Note"));
}

/**
 * Adds a task of any kind, mostly in another lane.
 * @param {Way} way
 */
export function anyTask(way) {
  const { dice } = way;
  const [exit] = way.handOver().exits;
  if (exit && dice.oneIn(8)) {
    exit.extensions = [listener(way.has("a flow's listener"), "take")];
  }
  if (!way.parent && dice.oneIn(25)) return taskWithDataObject(way);
  const kinds = [userTask, userTask, userTask, computation, computation, computation];
  return dice.pick([...kinds, externalTask, passedNode])(way);
}
