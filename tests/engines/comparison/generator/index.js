// Makes a Camunda 7 model from a seed, with three sets of inputs. It uses nothing of Unbraid's.
import { BLOCKS, FINALES } from "./blocks.js";
import { entries, field, form, listener } from "./code.js";
import { Sketch, Way } from "./sketch.js";
import { anyTask, decimalTasks, userTask } from "./tasks.js";

/**
 * Gives the case a whole number and one more variable: at its start, or in a first task.
 * @param {Way} way
 * @param {number} seed
 */
function begin(way, seed) {
  const { sketch, dice } = way;
  const types = /** @type {const} */ (["long", dice.pick(["boolean", "enum"])]);
  const variables = types.map((type) => sketch.newVariable(/** @type {any} */ (type), way.lane));
  const source = /** @type {const} */ (["start", "startForm", "task", "task"])[seed % 4];
  const seen = source === "task" ? "'begun'" : variables[0].name;
  const extensions = source === "startForm" ? [form(variables.map((it) => field(it)))] : [];
  if (dice.oneIn(3)) extensions.push(listener(way.has("a start's listener"), "end", seen));
  if (dice.oneIn(3)) {
    sketch.drawing.extensions.push(listener(way.has("the process's listener"), "start", "'open'"));
  }
  if (source !== "task") way.has(source === "start" ? "start variables" : "a start form");
  way.add("startEvent", { attributes: { name: "Order received" }, extensions });
  if (source === "task") {
    const task = way.add("userTask", {
      attributes: { name: "Enter order" },
      extensions: [form(variables.map((it) => field(it)))],
    });
    for (const it of variables) sketch.answer(task, it.name, entries(way, it));
  } else {
    for (const variable of variables) {
      const value = entries(way, variable);
      sketch.inputs.forEach((inputs, set) => (inputs[source][variable.name] = value(set, 0)));
    }
  }
  way.define(...variables);
}

/**
 * Mostly a task, and sometimes a block of tasks.
 * @param {Way} way
 */
function fill(way) {
  if (!way.dice.oneIn(3)) return void anyTask(way);
  const [feature, block] = way.dice.pick(Object.entries(BLOCKS));
  block(way.has("a block in a block").has(feature), anyTask);
}

/** @param {number} seed Consecutive ones take the kinds of block in turn. */
export function generate(seed) {
  const sketch = new Sketch(seed);
  const way = new Way(sketch);
  const [blocks, finales] = [BLOCKS, FINALES].map((all) => Object.entries(all));
  begin(way, seed);
  if (seed % 7 === 0) decimalTasks(way);
  else userTask(way.handOver());
  for (const [feature, block] of [
    blocks[seed % blocks.length],
    sketch.dice.pick(blocks),
    finales[seed % finales.length],
  ]) {
    block(way.has(feature), fill);
  }
  return { xml: sketch.drawing.toXml(), inputs: sketch.inputs, features: sketch.features };
}
