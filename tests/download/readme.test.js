// Only the commands that an export's READMEs give, against real engines and a real node.

import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Editor } from "../browser/editor.js";
import { drawTutorial } from "../browser/tutorial.js";
import { Lab } from "../engines/lab/lab.js";
import { generatedModels, run, temporaryFolder, unbraid } from "../support/index.js";
import { followAll, Reader } from "./reader.js";

let lab;
before(async () => (lab = await Lab.start(4)));
after(() => lab?.stop());

const variables = ({ port, path }) => ({
  ENGINE: `http://127.0.0.1:${port}${path}`,
  CHAIN_NODE: lab.node.url,
});

/** Each party gets its own folder alone, and has an engine of its own. */
function apart(t, download, engines) {
  return Object.entries(engines).map(([actor, engine]) => {
    const folder = temporaryFolder();
    cpSync(join(download, "parties", actor), folder, { recursive: true });
    return new Reader(t, folder, variables(engine));
  });
}

/** The engine's own account: the state of each instance, and the user tasks that were done. */
async function history(engine) {
  const instances = await engine.get("history/process-instance");
  const tasks = await engine.get("history/task?sortBy=startTime&sortOrder=asc&finished=true");
  await engine.clear();
  return {
    instances: instances.map((it) => `${it.processDefinitionKey} ${it.state}`).sort(),
    tasks: tasks.map((it) => it.name),
  };
}

function exported(notation, edit = (xml) => xml) {
  const [[{ path }], folder] = [generatedModels({ notation }), temporaryFolder()];
  writeFileSync(path, edit(readFileSync(path, "utf8")));
  unbraid("transform", path, "--out", folder, "--target", "camunda7");
  return folder;
}

test("a model drawn in the page", async (t) => {
  const editor = await Editor.open(t);
  await drawTutorial(editor);
  await editor.renameModel("Order");
  const download = temporaryFolder();
  writeFileSync(join(download, "order.zip"), await editor.exportAll("Camunda 7"));
  run("unzip", ["order.zip"], { cwd: download });
  const [first, second] = lab.host.engines;

  await t.test("finishes a case by each party's README", async (t) => {
    const readers = apart(t, download, { buyer: first, seller: second });
    await followAll(readers);
    for (const { output } of readers) assert.match(output, /Here: ended\. On the chain: ended\./);
    const [buyer, seller] = [await history(first), await history(second)];
    assert.match(buyer.instances.join(), /^order_\w{4}_buyer COMPLETED$/);
    assert.match(seller.instances.join(), /^order_\w{4}_seller COMPLETED$/);
    assert.deepEqual(buyer.tasks, ["Order goods"]);
    assert.deepEqual(seller.tasks, ["Check stock", "In stock?", "Ship goods"]);
  });

  await t.test("finishes a case on one machine by the README at the top", async (t) => {
    const reader = new Reader(t, download, variables(first));
    await followAll([reader]);
    assert.match(reader.output, /Here: ended\. On the chain: ended\./);
    const { instances, tasks } = await history(first);
    assert.match(instances.join(), /^\w+_buyer COMPLETED,\w+_seller COMPLETED$/);
    assert.deepEqual(tasks, ["Order goods", "Check stock", "In stock?", "Ship goods"]);
  });
});

test("a case finishes past missing hooks, a loop and a party that it leaves out", async (t) => {
  const download = exported(
    `A[p1 onChain w:d/onChain]; Fee[chain onChain w:fee/onChain];
     loop[p.2]{ B[p.2 r:fee]; R[p.2 again] }; Q[p1 c]; xor[p1]{ C[p1] | D[p3] }`,
  );
  const [, , engine] = lab.host.engines;
  const reader = new Reader(t, download, variables(engine));
  await followAll([reader]);
  assert.match(reader.output, /On the chain: ended\./);
  assert.deepEqual(await history(engine), {
    instances: ["process_p.2 COMPLETED", "process_p1 COMPLETED"],
    tasks: ["A", "B", "R", "Q", "C"],
  });
});

test("a case without a chain finishes past a service task and a receive task", async (t) => {
  const retype = (xml, id, kind) =>
    xml.replace(new RegExp(`task( id="${id}".*?</bpmn:)task>`, "s"), `${kind}$1${kind}>`);
  const download = exported("A[p1 w:d]; B[p2 r:d w:e]; C[p1 r:e]", (xml) =>
    retype(retype(xml, "A", "serviceTask"), "B", "receiveTask"),
  );
  const [, , first, second] = lab.host.engines;
  await followAll(apart(t, download, { p1: first, p2: second }));
  assert.deepEqual(await history(first), { instances: ["process_p1 COMPLETED"], tasks: ["C"] });
  assert.deepEqual(await history(second), { instances: ["process_p2 COMPLETED"], tasks: [] });
});

test("a case finishes past waits of days, a first event and a deadline", async (t) => {
  const download = exported(
    `W[p1 timer]; V[p2 @signal=Go]; E[p2 first c]; xor[p2]{ paid@message=Paid: A[p1] | late: - };
     frame[p1 f]{ B[p2] }; xor[p1]{ done: C[p1] | slow: D[p1] }`,
  );
  const [, , first, second] = lab.host.engines;
  await followAll(apart(t, download, { p1: first, p2: second }));
  assert.deepEqual(await history(first), {
    instances: ["process_p1 COMPLETED"],
    tasks: ["A", "C"],
  });
  assert.deepEqual(await history(second), { instances: ["process_p2 COMPLETED"], tasks: ["B"] });
});
