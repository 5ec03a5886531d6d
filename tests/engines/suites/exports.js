// What the export does with users' own names and engine settings, seen on the engine.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../support/index.js";
import { until } from "../lab/children.js";
import { asVariables } from "../lab/participant.js";
import { withNetwork } from "./fixture.js";

const fixture = (/** @type {string} */ name) => join(root, `tests/formats/models/${name}.bpmn`);

const SHIPPING = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"
    xmlns:camunda="http://camunda.org/schema/1.0/bpmn" targetNamespace="urn:example">
  <process id="shipping" isExecutable="true" camunda:historyTimeToLive="1">
    <startEvent id="start"/>
  </process>
</definitions>`;

test("a model with the user's own settings", (t) =>
  withNetwork(fixture("camunda7-attributes"), async (network) => {
    const { buyer, seller } = (await network.start()).by;
    /** @type {(of: typeof buyer, activity: string) => Promise<number>} */
    const runs = async ({ engine }, activity) =>
      (await engine.get(`history/activity-instance/count?activityId=${activity}`)).count;
    /** @type {(of: typeof buyer, topicName: string) => Promise<void>} */
    const work = async ({ engine }, topicName) => {
      const workerId = "the user's own worker";
      const wanted = { workerId, maxTasks: 1, topics: [{ topicName, lockDuration: 60_000 }] };
      const fetch = async () => (await engine.post("external-task/fetchAndLock", wanted))[0];
      const { id } = await until(`there is work on ${topicName}`, fetch);
      await engine.post(`external-task/${id}/complete`, { workerId });
    };
    /** @type {(of: typeof buyer, messageName: string) => Promise<void>} */
    const tell = async ({ engine }, messageName) => {
      const query = `event-subscription?eventName=${encodeURIComponent(messageName)}`;
      await until(`${messageName} is awaited`, async () => (await engine.get(query))[0]);
      await engine.post("message", { messageName });
    };
    const id = await buyer.command("start");

    await t.test("decides by its conditions", async () => {
      assert.equal((await buyer.task(id, "order")).assignee, "purchasing");
      await buyer.complete(id, "order", { amount: 500 });
      await work(seller, "count");
      assert.equal(await runs(seller, "insure"), 0);
    });

    await t.test("keeps the failure of its own task to that task", async () => {
      const { incidentType, activityId, configuration } = await seller.incident();
      assert.deepEqual([incidentType, activityId], ["failedJob", "ship"]);
      const file = join(network.folder, "shipping.bpmn");
      writeFileSync(file, SHIPPING);
      await seller.command("deploy-model", file);
      await seller.engine.request("PUT", `job/${configuration}/retries`, { retries: 1 });
    });

    await t.test("runs to its end, by the result of its own rule", async () => {
      await tell(seller, "Payment arrived");
      await tell(buyer, "arrive");
      await work(buyer, "thank");
      await buyer.complete(id, "confirm_form", { receipt: "received" });
      await Promise.all([buyer.ended(id), seller.ended(id)]);
      assert.deepEqual([await runs(buyer, "grade"), await runs(buyer, "complain")], [1, 0]);
      assert.equal(await network.view("getReceipt", id), "received");
    });
  }));

test("the engine evaluates no name, and routes by awkward outcomes", () =>
  withNetwork(fixture("awkward-names"), async (network) => {
    const { clerk, "a--b": other } = (await network.start()).by;
    /** @type {(task: any, values: Record<string, unknown>) => Promise<void>} */
    const submit = ({ id }, values) =>
      clerk.engine.post(`task/${id}/submit-form`, { variables: asVariables(values) });
    const id = await clerk.command("start");

    const enter = await clerk.task(id, "enter");
    assert.equal(enter.name, "Pay ${1+1} or #{2+2} \\${3");
    assert.equal(enter.description, "Costs ${unknown} <![CDATA[ ]]>");
    const entered = { v_if: 1, unit_price_2: "${x}", unit_price: true, v____: "{}" };
    await submit(enter, { ...entered, v_ub_round: "#{y}" });

    assert.equal((await other.task(id, "case")).name, "😀 שלום");
    await other.complete(id, "case");
    const ask = await clerk.task(id, "ask");
    assert.equal(ask.name, "${question}");
    await submit(ask, { not_outcome: "it's" });
    await clerk.complete(id, "last");
    await Promise.all([clerk.ended(id), other.ended(id)]);
  }));
