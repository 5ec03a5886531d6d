// Exported forms in Camunda 7's own Tasklist, in Chromium. One file, so that all share one JVM.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { startAnvil } from "../contract/anvil.js";
import { until } from "../engines/lab/children.js";
import { Lab } from "../engines/lab/lab.js";
import { Network } from "../engines/lab/network.js";
import { asVariables } from "../engines/lab/participant.js";
import { launchChromium } from "../support/chromium.js";
import { generatedModels, root, temporaryFolder, unbraid } from "../support/index.js";
import { Tasklist } from "./tasklist.js";
import { CLERK, startWebapps } from "./webapps.js";

const NOTE = "Note </script><b>für</b> 購買部";
const ORDER = "Order {{1+1}}";
const AMOUNT = "Amount in ${currency}";
const URGENT = "Urgent <!--";
const BY_POST = "By post, <i>if</i> < 2 kg";
const BY_SHIP = "By {{ship}}";

const LINES = '  Dear "all",\n\n\t<b>12</b> {{1+1}} ${1+1} \\ 3e5\n';
const DOCUMENT = '{\n  "id": 12345678901234567890,\n  "items": ["ü"]\n}';
const LONG = "Größe 😀 購買部\n".repeat(400);
const VALUES = { note: "n", order: "{}", amount: 1, constructor: true };

let lab, browser;
before(async () => {
  lab = new Lab(await startAnvil(), await startWebapps(4));
  browser = await launchChromium();
});
after(() => Promise.all([browser?.close(), lab?.stop()]));

describe("a form", () => {
  let network, office, engine, tasklist;
  before(async () => {
    network = await new Network(lab, join(import.meta.dirname, "fields.bpmn")).deploy();
    [office] = network.participants;
    engine = office.engine;
    tasklist = await Tasklist.logIn(browser, engine);
  });
  afterEach(async () => {
    for (const { id } of await engine.get("process-instance")) {
      await engine.request("DELETE", `process-instance/${id}`);
    }
    assert.deepEqual(tasklist.errors.splice(0), []);
  });
  after(async () => {
    await tasklist?.page.close();
    await network?.close();
  });

  /** Starts an instance at a task, with these values or typed variables. */
  async function offer(activityId, values = {}, typed = {}) {
    await engine.post("process-definition/key/fields_Büro/start", {
      variables: { ...asVariables(values), ...typed },
      startInstructions: [{ type: "startBeforeActivity", activityId }],
    });
    return present();
  }

  const present = async () => (await engine.get("task"))[0];
  const values = async () => office.variables((await present()).id);
  const typeOf = async (name) =>
    (await engine.get(`task/${(await present()).id}/variables/${name}`)).type;

  async function take(task) {
    await tasklist.open(task);
    await tasklist.claim();
  }

  test("takes lines, JSON and the largest integer, and the next shows them", async () => {
    await take(await offer("Enter"));
    const answers = { [NOTE]: LINES, [ORDER]: DOCUMENT, [AMOUNT]: "9223372036854775807" };
    await tasklist.fill({ ...answers, [URGENT]: true });
    await tasklist.complete();
    assert.deepEqual(await Promise.all(Object.keys(VALUES).map(typeOf)), [
      "String",
      "String",
      "Long",
      "Boolean",
    ]);

    await take(await present());
    assert.deepEqual(await tasklist.shown(), { ...answers, [URGENT]: "Yes" });
    await tasklist.fill({ [BY_SHIP]: true });
    await tasklist.complete();
    assert.equal((await present()).taskDefinitionKey, "Ship");
    const { note, order } = await values();
    assert.deepEqual([note, order], [LINES, DOCUMENT]);
  });

  test("takes and shows text that is too long for a String", async () => {
    await take(await offer("Enter", VALUES));
    const longest = JSON.stringify("😀".repeat(1999));
    await tasklist.fill({ [NOTE]: LONG, [ORDER]: longest });
    await tasklist.complete();
    assert.deepEqual([await typeOf("note"), await typeOf("order")], ["Bytes", "String"]);
    assert.deepEqual(await values(), { ...VALUES, note: LONG, order: longest });
    await tasklist.open(await present());
    assert.equal((await tasklist.shown())[NOTE], LONG);
  });

  test("changes nothing that the person did not touch", async () => {
    const stored = { ...VALUES, note: "a\r\nb", order: JSON.stringify(LONG) };
    await take(await offer("Enter", { ...stored, order: Buffer.from(stored.order) }));
    await tasklist.complete();
    assert.deepEqual(await values(), stored);
  });

  for (const [what, constructor, answers] of [
    ["is cleared", true, { [URGENT]: false }],
    ["nobody has ever ticked", undefined, {}],
  ]) {
    test(`writes false for a box that ${what}`, async () => {
      const { note, order, amount } = VALUES;
      await take(
        await offer("Enter", { note, order, amount, ...(constructor && { constructor }) }),
      );
      await tasklist.fill(answers);
      await tasklist.complete();
      assert.equal((await values()).constructor, false);
    });
  }

  test("says what is missing or wrong, and cannot be completed then", async () => {
    await take(await offer("Enter", VALUES));
    for (const [label, wrong, message, right] of [
      [NOTE, "", `Still to fill in: “${NOTE}”`, "n"],
      [NOTE, "x".repeat(1 << 20), "at most 1 MiB", "n"],
      [ORDER, "{a: 1}", "This is not JSON", "null"],
      [AMOUNT, "1,5", "Enter a whole number", "0"],
      [AMOUNT, "9223372036854775808", "Enter a number from", " -007 "],
    ]) {
      await tasklist.fill({ [label]: wrong });
      await tasklist.form.getByText(message).waitFor();
      await tasklist.blocked();
      await tasklist.fill({ [label]: right });
      await tasklist.completeButton.click({ trial: true });
    }
    await tasklist.complete();
    assert.deepEqual(await values(), { ...VALUES, order: "null", amount: -7 });
  });

  test("shows empty values, and asks for a decision in each round", async () => {
    const typed = { amount: { type: "Long", value: null } };
    await take(await offer("Review", { note: "", constructor: false, way_outcome: "ship" }, typed));
    const hints = [NOTE, ORDER, AMOUNT].map((it) => tasklist.field(it).getAttribute("placeholder"));
    assert.deepEqual(await Promise.all(hints), ["(empty)", "(not set)", "(not set)"]);
    assert.equal((await tasklist.shown())[URGENT], "No");
    await tasklist.blocked();
    await tasklist.fill({ [BY_POST]: true });
    await tasklist.complete();
    assert.equal((await present()).taskDefinitionKey, "Post");
  });

  test("keeps a draft with Tasklist's Save button", async () => {
    await take(await offer("Enter", VALUES));
    await tasklist.fill({ [NOTE]: LINES, [URGENT]: false });
    await tasklist.saveAndReload();
    await tasklist.complete();
    assert.deepEqual(await values(), { ...VALUES, note: LINES, constructor: false });
  });

  test("gives a delegated task back to its owner", async () => {
    const { id } = await offer("Enter", VALUES);
    await engine.post(`task/${id}/assignee`, { userId: "admin" });
    await engine.post(`task/${id}/delegate`, { userId: CLERK.id });
    await tasklist.open({ id });
    await tasklist.fill({ [NOTE]: "checked" });
    await tasklist.complete();
    assert.equal((await engine.get(`task/${id}`)).assignee, "admin");
    assert.equal((await values()).note, "checked");
  });

  test("can be submitted by REST, which checks and converts the fields", async () => {
    const { id } = await offer("Enter", { constructor: true });
    const submit = (answers) =>
      engine.post(`task/${id}/submit-form`, { variables: asVariables(answers) });
    await assert.rejects(submit({ order: "{}", amount: 1 }), /'note'.*required/);
    await submit({ note: "n", order: "{}", amount: "1" });
    assert.deepEqual(await values(), VALUES);
  });

  test("is generated by the engine if the model is deployed without its forms", async () => {
    await office.command("deploy-model", join(network.folder, "local/Büro.bpmn"));
    await take(await offer("Enter", VALUES));
    const labels = await tasklist.form.locator("label").allInnerTexts();
    const visible = labels.map((it) => it.replaceAll("\u2060", ""));
    assert.deepEqual(visible, [NOTE, ORDER, AMOUNT, URGENT]);
    await tasklist.complete();
    assert.deepEqual(await values(), VALUES);
  });
});

test("a person ticks the branches of an inclusive gateway, at least one", async (t) => {
  const network = await new Network(lab, join(import.meta.dirname, "ways.bpmn")).deploy();
  t.after(() => network.close());
  const [{ engine }] = network.participants;
  const [{ id }] = await engine.get("process-definition");
  await engine.post(`process-definition/${id}/start`);
  const tasklist = await Tasklist.logIn(browser, engine);
  t.after(() => tasklist.page.close());
  await tasklist.open((await engine.get("task"))[0]);
  await tasklist.claim();
  await tasklist.form.getByText("“Which extras?” (tick at least one)").waitFor();
  await tasklist.blocked();
  await tasklist.fill({ "Gift wrap": true, Tracking: true });
  await tasklist.complete();
  const offered = (await engine.get("task")).map((task) => task.taskDefinitionKey);
  assert.deepEqual(offered.sort(), ["Track", "Wrap"]);
});

// Tasklist 7 has form-js too, the library with which Camunda 8 shows a form.
test("a form that was translated for Camunda 8 keeps its defaults and limits", async (t) => {
  const [engine] = lab.host.engines;
  t.after(() => engine.clear());
  const folder = temporaryFolder();
  const model = join(root, "tests/formats/models/camunda7-form.bpmn");
  unbraid("transform", model, "--target", "camunda8", "--out", folder);
  const files = new FormData();
  files.append("form", new Blob([readFileSync(join(folder, "local/guest+book.form"))]), "a.form");
  const linked = readFileSync(model, "utf8")
    .replace("<process ", '$&isExecutable="true" camunda:historyTimeToLive="1" ')
    .replace(
      "<userTask ",
      '$&camunda:formRef="booking_guest_book" camunda:formRefBinding="latest" ',
    )
    .replace(/<camunda:formData>.*<\/camunda:formData>/s, "");
  files.append("model", new Blob([linked]), "a.bpmn");
  const url = `http://127.0.0.1:${engine.port}${engine.path}/deployment/create`;
  assert.ok((await fetch(url, { method: "POST", body: files })).ok);
  const { id } = await engine.post("process-definition/key/booking/start");

  const tasklist = await Tasklist.logIn(browser, engine);
  t.after(() => tasklist.page.close());
  await tasklist.open((await engine.get("task"))[0]);
  await tasklist.claim();
  const field = (label) => tasklist.form.getByLabel(label).first();
  // form-js draws a frame late, and drops what a program types in between.
  const drawn = () =>
    tasklist.page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
  const enter = (label, text) =>
    until(`${label} keeps its text`, async () => {
      await field(label).focus().then(drawn);
      await field(label).fill(text).then(drawn);
      await field(label).blur().then(drawn);
      return (await field(label).inputValue()) === text;
    });
  assert.equal(await field("Nights").inputValue(), "2");
  for (const [label, wrong, message, right] of [
    ["Nights", "15", "maximum value of 14", "14"],
    ["Name", "Guest 1", "maximum length of 5", "Guest"],
    ["Wishes", "", "Field is required", "Quiet\nSea view"],
  ]) {
    await enter(label, wrong);
    await tasklist.form.getByText(message).waitFor();
    await enter(label, right);
    await tasklist.form.getByText(message).waitFor({ state: "detached" });
  }
  await enter("Arrival", "3/3/2031");
  await tasklist.complete();
  const stored = await engine.get(`history/variable-instance?processInstanceId=${id}`);
  assert.deepEqual(Object.fromEntries(stored.map(({ name, value }) => [name, value])), {
    nights: 14,
    guest: "Guest",
    room: "double",
    breakfast: true,
    arrival: "2031-03-03",
    hotel: "Seaside",
    wishes: "Quiet\nSea view",
  });
});

test("an on-chain task shows what the contract holds, in each round", async (t) => {
  const notation = "loop[chain]{ A[p1 onChain w:d/onChain]; R[p2 onChain again r:d] }";
  const network = new Network(lab, generatedModels({ notation })[0].path);
  t.after(() => network.close());
  await network.deploy();
  const { p1, p2 } = (await network.start()).by;
  const caseId = await p1.command("start");
  const tasklist = await Tasklist.logIn(browser, p2.engine);
  t.after(() => tasklist.page.close());
  for (const [d, answer] of [
    ["first", "Yes"],
    [LINES, "No"],
  ]) {
    await p1.complete(caseId, "A_form", { d });
    await tasklist.open(await p2.task(caseId, "R_form"));
    await tasklist.claim();
    assert.deepEqual(await tasklist.shown(), { d });
    await tasklist.fill({ [answer]: true });
    await tasklist.complete();
  }
  await p2.ended(caseId);
});

test("four parties finish a case of the procurement example in their Tasklists", async (t) => {
  const network = new Network(lab, join(root, "examples/procurement.bpmn"));
  t.after(() => network.close());
  await network.deploy();
  await network.start();
  const tasklists = {};
  const caseId = await network.by.buyer.command("start");
  const specification = { Specification: LONG };
  const address = { "Delivery address": "Gate 3\nHarbour Road" };
  const certificate = { "Quality certificate": DOCUMENT };

  for (const [actor, task, shown, answers] of [
    ["buyer", "Specify", {}, specification],
    ["supplier", "Quote", specification, { Price: "5000000" }],
    ["buyer", "Judge", { Price: "5000000" }, { Yes: true }],
    ["supplier", "Quote", specification, { Price: "4750000" }],
    ["buyer", "Judge", { Price: "4750000" }, { No: true }],
    ["buyer", "Commit_form", { Price: "4750000" }, { Deposit: "4750000" }],
    ["buyer", "Address", {}, address],
    ["supplier", "Produce", specification, certificate],
    ["carrier", "Ship", address, {}],
    ["insurer", "Insure", { Price: "4750000" }, {}],
    ["buyer", "Inspect", certificate, { yes: true }],
  ]) {
    const party = network.by[actor];
    const tasklist = (tasklists[actor] ??= await Tasklist.logIn(browser, party.engine));
    await tasklist.open(await party.task(caseId, task));
    await tasklist.claim();
    assert.deepEqual(await tasklist.shown(), shown, task);
    await tasklist.fill(answers);
    await tasklist.complete();
  }

  await Promise.all(network.participants.map((party) => party.ended(caseId)));
  assert.equal(await network.view("getDeposit", caseId), 4750000n);
  assert.equal(await network.view("status", caseId), 2);
  assert.deepEqual(
    Object.values(tasklists).flatMap((it) => it.errors),
    [],
  );
});
