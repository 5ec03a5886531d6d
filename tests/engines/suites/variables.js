// The users' own variables: those that a case starts with, and those that reach another party.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../support/index.js";
import { withNetwork } from "./fixture.js";

const LIST = {
  objectTypeName: "java.util.ArrayList<java.lang.Integer>",
  serializationDataFormat: "application/json",
};

/** @type {{ type: string, value: unknown, valueInfo?: object }[]} */
const VALUES = [
  { type: "Boolean", value: true },
  { type: "Short", value: -7 },
  { type: "Integer", value: 7 },
  { type: "Long", value: 7 },
  { type: "Double", value: 7 },
  { type: "Double", value: 100 / 11 },
  { type: "String", value: '"${7}"' },
  { type: "String", value: null },
  { type: "Null", value: null },
  { type: "Date", value: "2030-01-02T03:04:05.678+0000" },
  { type: "Bytes", value: "AP8=" },
  { type: "Json", value: '{"a":[1]}' },
  { type: "Object", value: "[1,2]", valueInfo: LIST },
];

/** What Groovy makes of each is stored in Java's own serialisation. */
const EXPRESSIONS = [
  "['a', 1, 2.5d, true, null, [k: ['ü😀\\u0000']], 'a']",
  "[z: 1L, a: 2L]",
  "new TreeMap([b: 'x' * 70000, a: []])",
  "[3, 1] as Set",
  "600 * 1.20",
  "[-0.05, 1e3, 0.0, 1e-9, 123456789012345678901234567890.5]",
];

/**
 * Has a task of a local model run a script whenever it ends or starts.
 * @param {import("../lab/network.js").Network} network
 * @param {string} actor
 * @param {{ task: string, event: string, script: string }} listener
 */
async function listen(network, actor, { task, event, script }) {
  const file = join(network.folder, `local/${actor}.bpmn`);
  const listener = `<camunda:executionListener event="${event}"><camunda:script scriptFormat="groovy">${script}</camunda:script></camunda:executionListener>`;
  const opening = new RegExp(`<bpmn:userTask id="${task}"[^]*?<bpmn:extensionElements>`);
  writeFileSync(file, readFileSync(file, "utf8").replace(opening, `$&${listener}`));
  await network.by[actor].command("deploy-model", file);
}

test("a variable of any type", (t) =>
  withNetwork("A[p1]; loop[p1]{ W[p1 w:d]; B[p2 r:d]; R[p1 again] }", async (network) => {
    const { p1, p2 } = network.by;
    for (const participant of [p1, p2])
      await participant.usePlan((text) => text.replace(/\{\s*"data": "string"\s*\}/g, '"any"'));
    const describe = `def kinds = { it instanceof Map ? it.values()*.getClass() : it instanceof Collection ? it*.getClass() : "" }
      def d = execution.getVariable("d")
      execution.setVariable("description", "\${d?.getClass()} \${kinds(d)} \${d}".toString().md5())`;
    const evaluate = `if (execution.getVariable("code")) execution.setVariable("d", Eval.me(code))`;
    await listen(network, "p1", { task: "W", event: "end", script: `${evaluate}\n${describe}` });
    await listen(network, "p2", { task: "B", event: "start", script: describe });
    await network.start();
    /** @type {(of: typeof p1, task: string) => Promise<any>} */
    const seenBy = async (participant, task) => {
      const path = `task/${(await participant.task(id, task)).id}/variables`;
      return participant.engine.get(`${path}?deserializeValues=false`);
    };
    const file = join(network.folder, "variables.json");
    const given = { amount: 1, order: { lines: [] }, ...VALUES };
    writeFileSync(file, `\ufeff${JSON.stringify(given)}\r\n`);
    const id = await p1.command("start", "--variables", file, "--variable", "amount=600");

    await t.test("can be given at the start", async () => {
      const seen = await seenBy(p1, "A");
      assert.deepEqual([seen.amount.type, seen.amount.value], ["Long", 600]);
      assert.deepEqual([seen.order.type, seen.order.value], ["Json", '{"lines":[]}']);
      for (const [name, { type }] of VALUES.entries()) assert.equal(seen[name].type, type);
      const refusal = await p1.refusal("start", "--variable", 'x={"type":"Long","value":"a"}');
      assert.match(refusal, /cannot start: the engine refuses a value/);
      await p1.complete(id, "A");
    });

    /** @param {object} change Of the variables of p1, before it sends `d`. */
    const send = async (change) => {
      const { processInstanceId } = await p1.task(id, "W");
      await p1.engine.post(`process-instance/${processInstanceId}/variables`, change);
      const { d } = await seenBy(p1, "W");
      await p1.complete(id, "W");
      return d;
    };
    const receive = async () => {
      const { d } = await seenBy(p2, "B");
      await p2.complete(id, "B");
      await p1.complete(id, "R", { again_outcome: "true" });
      return d;
    };

    await t.test("reaches the other party as the engine holds it", async () => {
      for (const d of VALUES) {
        const sent = await send({ modifications: { d } });
        assert.deepEqual(await receive(), sent);
      }
    });

    await t.test("is removed there if it is not set", async () => {
      await send({ deletions: ["d"] });
      assert.equal(await receive(), undefined);
    });

    /** @param {string} value */
    const compute = (value) => send({ modifications: { code: { type: "String", value } } });

    await t.test("is the same for a script there if a script has made it", async () => {
      for (const expression of EXPRESSIONS) {
        await compute(expression);
        const there = await seenBy(p2, "B");
        const [{ id: instance }] = await p1.engine.get("process-instance");
        const path = `process-instance/${instance}/variables?deserializeValues=false`;
        const here = await p1.engine.get(path);
        assert.match(here.d.valueInfo.serializationDataFormat, /java-serialized/);
        assert.equal(there.d.valueInfo.serializationDataFormat, "application/json");
        assert.deepEqual(there.description, here.description, expression);
        await receive();
      }
      await compute('"${1} at ${2.50} or ${2.0d}, ${null} for ${"you"}"');
      assert.equal((await receive()).value, "1 at 2.50 or 2.0, null for you");
    });

    await t.test("is an incident if it would not be the same", async () => {
      await compute("[[1: 'a key that is no text']]");
      const incident = await p1.incident();
      assert.match(incident.incidentMessage, /^the variable d must hold plain data/);
    });
  }));

test("a case begins the way that it is opened with, and else a person is asked", () =>
  withNetwork(join(root, "tests/originals/several-starts.bpmn"), async (network) => {
    const { shop, bank } = network.by;
    const [variable, question] = ["how_does_it_begin_outcome", "s_which_decide_outcome"];
    await network.start();
    const given = await shop.command("start", "--variable", `${variable}=by_phone`);
    await shop.complete(given, "n");
    await bank.complete(given, "b");
    assert.equal(await shop.completions(given, question), 0);

    for (const variables of [[], ["--variable", `${variable}=by_post`]]) {
      const open = await shop.command("start", ...variables);
      await shop.complete(open, question, { [variable]: "monthly" });
      await shop.complete(open, "a");
      await bank.complete(open, "b");
    }
  }));
