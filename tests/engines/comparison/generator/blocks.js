// The splits, loops and sub-processes of generated models.
import { condition, field, listener, mappings, test } from "./code.js";
import { element } from "./drawing.js";
import { anyTask, ask, compute, userTask } from "./tasks.js";

/**
 * @typedef {import("./sketch.js").Way} Way
 * @typedef {import("./drawing.js").Exit} Exit
 * @typedef {Omit<Exit, "from">} Guard
 * @typedef {(way: Way, fill: (way: Way) => void) => void} Block `fill` draws what it holds.
 */

/**
 * Guards of which at least one holds. With three, more than one can.
 * @param {Way} way
 * @param {string[]} tests
 * @returns {Guard[]} One for each test, and a last one.
 */
function guards(way, tests) {
  const { dice } = way;
  const hasDefault = dice.oneIn(2);
  way.has(hasDefault ? "a default flow" : "no default flow");
  const last = hasDefault ? { isDefault: true } : { condition: condition(way, `!(${tests[0]})`) };
  const all = [...tests.map((source) => ({ condition: condition(way, source) })), last];
  // A label is no guide to its condition: either flow may be called “yes”.
  const labels = dice.pick([[], ["yes", "no", "perhaps"], ["> 100", "<= 100", "other"]]);
  way.has(labels.length > 0 ? "labelled flows" : "flows without labels");
  const names = dice.shuffled(labels.slice(0, all.length));
  return all.map((guard, position) => ({ ...guard, name: names[position] }));
}

/**
 * @param {Way} way
 * @param {string} tag
 */
function gateway(way, tag) {
  const { dice, sketch } = way;
  const name = dice.oneIn(3) ? undefined : `${sketch.newName("Question ")}?`;
  const extensions = dice.oneIn(8) ? [listener(way.has("a gateway's listener"), "start")] : [];
  return way.add(tag, { attributes: { name }, extensions });
}

/**
 * Adds a node with guarded flows, and returns the ways that they begin.
 * @param {Way} way
 * @param {"exclusiveGateway" | "inclusiveGateway" | "userTask"} tag
 * @param {() => string[]} [tests]
 */
function split(way, tag, tests = () => [test(way), ...(way.dice.oneIn(2) ? [test(way)] : [])]) {
  if (way.dice.oneIn(2)) way.handOver();
  const all = guards(way, tests());
  const from = tag === "userTask" ? userTask(way) : gateway(way, tag);
  return all.map((guard) => way.branch({ ...guard, from }));
}

/**
 * Keeps branches that run at the same time from setting what another may use.
 * @param {Way[]} branches
 */
function apart(branches) {
  for (const branch of branches) {
    branch.variables = branch.variables.map((variable) => ({ ...variable, isFixed: true }));
  }
  return branches;
}

/**
 * @param {Way} way
 * @param {Way[]} branches
 * @param {boolean} areAllTaken
 */
function gather(way, branches, areAllTaken) {
  way.exits = branches.flatMap(({ exits }) => exits);
  const set = branches.flatMap(({ variables }) => variables);
  way.define(...set.map((it) => ({ ...it, isOptional: it.isOptional || !areAllTaken })));
}

/** @type {Block} */
function exclusive(way, fill) {
  const branches = way.dice.shuffled(split(way, "exclusiveGateway"));
  const [first, ...others] = branches;
  fill(first);
  for (const branch of others.slice(way.dice.below(2))) anyTask(branch);
  gather(way, branches, false);
  if (way.dice.oneIn(2)) anyTask(way);
  else way.add("exclusiveGateway");
}

/** @type {Block} */
function setInEachBranch(way) {
  const variable = way.sketch.newVariable("long", way.lane);
  const branches = split(way, "exclusiveGateway");
  for (const branch of branches) {
    if (way.dice.oneIn(2)) userTask(branch.handOver(), [variable]);
    else compute(branch.handOver(), variable, `${branch.number()} + 1`);
  }
  way.define(variable);
  gather(way, branches, false);
  way.add("exclusiveGateway");
  compute(way.handOver(), way.target("boolean"), `${variable.name} > 100`);
}

/** @type {(tag: "inclusiveGateway" | "userTask") => Block} */
const inclusive = (tag) => (way, fill) => {
  const branches = apart(split(way, tag, () => [test(way), test(way)]));
  const [first, ...others] = way.dice.shuffled(branches);
  fill(first);
  others.forEach(anyTask);
  gather(way, branches, false);
  way.add("inclusiveGateway");
};

/** @type {Block} */
function parallel(way, fill) {
  const from = way.dice.oneIn(3)
    ? anyTask(way.has("plain flows out of a task"))
    : gateway(way, "parallelGateway");
  const branches = apart(Array.from({ length: 2 + way.dice.below(2) }, () => way.branch({ from })));
  const [first, ...others] = branches;
  fill(first);
  others.forEach(anyTask);
  gather(way, branches, true);
  way.add("parallelGateway");
}

/** @type {Block} */
function subProcess(way, fill) {
  const { sketch, dice } = way;
  const local = { ...sketch.newVariable("long", way.handOver().lane), isFixed: true };
  const result = sketch.newVariable("long", way.lane);
  const [argument, name] = [way.number(), sketch.newName("Stage ")];
  const extensions = dice.oneIn(2)
    ? [listener(way.has("a sub-process's listener"), dice.pick(["start", "end"]))]
    : [];
  const node = way.add("subProcess", { attributes: { name }, extensions });
  const inside = Object.assign(way.branch(), { parent: node });
  inside.add("startEvent");
  inside.define(local);
  const part = sketch.newVariable("long", inside.handOver().lane);
  compute(inside, part, `${local.name} + 3`);
  fill(inside);
  Object.assign(inside, { lane: way.lane }).add("endEvent");
  const outputs = { [result.name]: `${part.name} + ${local.name} % 7` };
  extensions.unshift(mappings({ [local.name]: `${argument} + 2` }, outputs));
  way.define(...inside.variables.filter((it) => it.name !== local.name), result);
}

/**
 * What ends a loop: a person's answer or a counter.
 * @param {Way} way
 * @param {boolean} isTestedFirst
 * @returns {{ advance: (way: Way) => void, goesOn: string }}
 */
function loopControl(way, isTestedFirst) {
  const { sketch, dice } = way;
  if (dice.oneIn(3)) {
    const name = sketch.newName("round");
    // As an optional variable it is shown in forms, and kept out of other tests.
    const counter = { ...sketch.newVariable("long", way.lane), name, isOptional: true };
    compute(way.has("a loop that counts"), counter, "0");
    return { advance: (at) => compute(at, counter, `${name} + 1`), goesOn: `${name} < 2` };
  }
  const variable = sketch.newVariable("boolean", way.lane);
  const [shift, meansAgain] = [dice.below(3), dice.oneIn(2)];
  const rounds = (/** @type {number} */ set) => 1 + ((set + shift) % 3);
  /** @type {(at: Way, again: (set: number, time: number) => boolean) => void} */
  const question = (at, again) => {
    const task = ask(at.has("a loop that a person ends"), [field(variable)]);
    sketch.answer(task, variable.name, (set, time) => again(set, time) === meansAgain);
  };
  if (isTestedFirst) question(way, (set) => rounds(set) < 3);
  return {
    advance: (at) => question(at, (set, time) => (time + 1) % rounds(set) !== 0),
    goesOn: meansAgain ? variable.name : `!${variable.name}`,
  };
}

/**
 * @param {Way} way
 * @param {string} goesOn
 * @returns {[Guard, Guard]} Of the flow that stays in the loop, and of the one that leaves it.
 */
function loopGuards(way, goesOn) {
  const isOnExit = way.dice.oneIn(2);
  const [tested, other] = guards(way, [isOnExit ? `!(${goesOn})` : goesOn]);
  if (other.isDefault) way.has(`a loop's condition on ${isOnExit ? "the exit" : "the flow back"}`);
  return isOnExit ? [other, tested] : [tested, other];
}

/** @type {(shape: "after" | "before" | "between") => Block} Where the test stands. */
const loop = (shape) => (way, fill) => {
  const { dice, sketch } = way;
  const { advance, goesOn } = loopControl(way, shape === "before");
  const isMixed = shape === "before" && dice.oneIn(2);
  const isAtTask = shape !== "before" && dice.oneIn(3);
  /** @type {import("./drawing.js").Node | undefined} */
  let entry;
  if (isAtTask) entry = anyTask(way.has("a flow back into a task"));
  else if (isMixed) way.has("a gateway that joins and splits");
  else entry = way.add("exclusiveGateway");
  if (shape !== "before") {
    if (shape === "after") fill(way);
    advance(way.handOver());
  }
  if (dice.oneIn(2)) way.handOver();
  const [stay, leave] = loopGuards(way, goesOn);
  const from = gateway(way, "exclusiveGateway");
  entry ??= from;
  const back = way.branch({ ...stay, from });
  if (shape !== "after") fill(back);
  if (shape === "before") advance(back.handOver());
  sketch.drawing.connect(back.exits, entry);
  way.exits = [{ ...leave, from }];
};

/** @type {Block} */
function earlyEnd(way) {
  const [ending, goingOn] = split(way, "exclusiveGateway", () => [`${way.number()} > 500`]);
  anyTask(ending);
  end(ending);
  way.exits = goingOn.exits;
  anyTask(way);
  end(way);
}

/**
 * The flow follows a user task, so a false condition takes back no other task of the original's.
 * @type {Block}
 */
function loneCondition(way) {
  const variable = way.sketch.newVariable("long", way.handOver().lane);
  const guard = condition(way, `${variable.name} < 500 && ${way.number()} > 0`);
  const from = userTask(way, [variable]);
  way.exits = [{ from, condition: guard }];
  anyTask(way);
  end(way);
}

/** @type {Record<string, Block>} By feature. They can stand anywhere. */
export const BLOCKS = {
  "an exclusive block": exclusive,
  "a loop that tests after": loop("after"),
  "a parallel block": parallel,
  "an inclusive block": inclusive("inclusiveGateway"),
  "a loop that tests before": loop("before"),
  "a sub-process with mappings": subProcess,
  "a variable set in each branch": setInEachBranch,
  "a loop with work on the way back": loop("between"),
  "conditional flows out of a task": inclusive("userTask"),
};

/** @type {Record<string, Block>} They can end a case, so they stand last and in no other block. */
export const FINALES = {
  "ends in branches": (way) => {
    for (const branch of split(way, "exclusiveGateway")) {
      if (!way.dice.oneIn(4)) anyTask(branch);
      end(branch);
    }
  },
  "an early end": earlyEnd,
  "a condition on a lone flow": loneCondition,
  "conditional flows that never meet": (way) => {
    for (const branch of apart(split(way, "userTask", () => [test(way), test(way)]))) {
      anyTask(branch);
      end(branch, { isAlone: false });
    }
  },
  "one end": (way) => end(way),
};

/**
 * @param {Way} way
 * @param {{ isAlone?: boolean }} [options] Whether no other branch can be running.
 */
function end(way, { isAlone = true } = {}) {
  const { dice, sketch } = way;
  if (dice.oneIn(3)) way.handOver();
  const kind = dice.pick(["plain", "signal", "message", ...(isAlone ? ["terminate"] : [])]);
  /** @type {import("./drawing.js").Attributes} */
  const definition = { id: sketch.drawing.newId("Definition") };
  if (kind === "signal") {
    definition.signalRef = sketch.drawing.newId("Signal");
    const name = sketch.newName("closed-");
    sketch.drawing.roots.push(element("bpmn:signal", { id: definition.signalRef, name }));
  } else if (kind === "message") {
    const call = `execution.setVariable('${sketch.newName("sent")}', ${way.number()})`;
    definition["camunda:expression"] = `\${${call}}`;
  }
  const extensions = dice.oneIn(2) ? [listener(way.has("an end's listener"), "start")] : [];
  way.has(`a ${kind} end`).add("endEvent", {
    attributes: { name: sketch.newName("Done ") },
    extensions,
    body: kind === "plain" ? undefined : element(`bpmn:${kind}EventDefinition`, definition),
  });
}
