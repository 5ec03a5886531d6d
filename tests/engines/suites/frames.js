// A participant's frame in a loop, whose messages are held back while its timer is fired.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "../lab/children.js";
import { signed, Tap } from "../lab/tap.js";
import { assertNoIncident, withNetwork } from "./fixture.js";

const ENQUIRY = `loop[asker]{
  frame[asker f]{ Ask[asker w:question]; Answer[expert r:question w:answer] };
  xor[asker]{ done: Use[asker r:answer] | late@P3D: Chase[asker] };
  Decide[asker again] }`;

/** @param {import("../lab/tap.js").PeerRequest} request */
const carried = ({ body }) => JSON.parse(body).content.value;

test("a frame of a participant", (t) =>
  withNetwork(ENQUIRY, async (network) => {
    const { asker, expert } = network.by;
    const engine = await asker.relayEngine();
    t.after(() => engine.close());
    await network.start();

    /** @type {(id: string, question: string) => Promise<unknown>} */
    const ask = (id, question) => asker.complete(id, "Ask", { question });
    /** @param {string} id */
    const goRoundAgain = async (id) => {
      await asker.complete(id, "Chase");
      await asker.complete(id, "Decide", { again_outcome: "true" });
    };
    /** @type {(id: string, question: string) => Promise<void>} */
    const expertIsAsked = async (id, question) => {
      await until(`the expert is asked ${question}`, async () => {
        const query = { processInstanceBusinessKey: id, taskDefinitionKey: "Answer" };
        const processVariables = [{ name: "question", operator: "eq", value: question }];
        return (await expert.engine.post("task", { ...query, processVariables }))[0];
      });
    };
    /**
     * Ends a case whose last question has been asked.
     * @param {string} id
     * @param {number} answers How often the expert will have answered.
     */
    const finish = async (id, answers) => {
      await expertIsAsked(id, "last");
      assert.deepEqual(await asker.openTasks(id), []);
      await expert.complete(id, "Answer", { answer: "in time" });
      assert.equal((await asker.complete(id, "Use")).answer, "in time");
      await asker.complete(id, "Decide", { again_outcome: "false" });
      await Promise.all([asker.ended(id), expert.ended(id)]);
      assert.equal(await asker.completions(id, "Use"), 1);
      assert.equal(await expert.completions(id, "Answer"), answers);
      for (const participant of [asker, expert]) {
        await until(
          "nothing is left",
          async () => (await participant.status(id)).waits.length === 0,
        );
      }
      await assertNoIncident(network);
    };

    await t.test("shows its deadline, and withdraws a member's task when that falls", async () => {
      const id = await asker.command("start");
      await ask(id, "first");
      await expert.task(id, "Answer");
      const [{ step, due }] = (await asker.status(id)).deadlines;
      const [job] = await asker.engine.get("job?activityId=F_late");
      assert.equal(step, "F_late");
      assert.equal(Date.parse(due) / 1000, Math.floor(Date.parse(job.dueDate) / 1000));

      await asker.fire(id, "F_late");
      await until("the task is withdrawn", async () => (await expert.openTasks(id)).length === 0);
      await goRoundAgain(id);
      await ask(id, "last");
      await finish(id, 1);
    });

    await t.test("refuses an answer of round one that arrives in round two", async () => {
      const [toAsker, toExpert] = [await Tap.before(asker), await Tap.before(expert)];
      const id = await asker.command("start");
      await ask(id, "first");
      await expert.task(id, "Answer");
      toAsker.blocks = toExpert.blocks = () => true;
      await expert.complete(id, "Answer", { answer: "late" });
      const late = await until("it is in flight", () =>
        toAsker.requests.find((request) => carried(request) === "late"),
      );
      assert.deepEqual(JSON.parse(late.body).runs, [1]);

      await asker.fire(id, "F_late");
      await goRoundAgain(id);
      await ask(id, "last");
      await until("the asker waits for the second answer", async () => {
        const awaited = await asker.engine.get("event-subscription?eventType=message");
        return awaited.some((/** @type {any} */ it) => /answer/.test(it.activityId));
      });
      const { status, json } = await toAsker.send(late);
      assert.deepEqual([status, json.code], [410, "void"]);
      for (const runs of [undefined, [], [0], [2, 1]]) {
        const request = await signed(expert.account, late.path, { ...JSON.parse(late.body), runs });
        assert.equal((await toAsker.send(request)).json.code, "wrong-step");
      }

      // The expert has not heard of the interruption, and gives up when its message is refused.
      toAsker.blocks = () => false;
      await until("the expert's outbox is empty", async () => {
        const { waits } = await expert.status(id);
        return waits.every((/** @type {any} */ wait) => !wait.step.endsWith("_send"));
      });
      toExpert.blocks = () => false;
      await finish(id, 2);
    });

    await t.test("drops an answer that was accepted after its timer had fired", async () => {
      const id = await asker.command("start");
      await ask(id, "first");
      await expert.task(id, "Answer");
      // So the asker's connector cannot know of the interruption.
      engine.lead();
      await asker.fire(id, "F_late");
      await expert.complete(id, "Answer", { answer: "late" });
      await until("the expert has left the frame, and delivered all", async () => {
        const { waits } = await expert.status(id);
        const isDelivered = waits.every((/** @type {any} */ it) => it.step.endsWith("_receive"));
        return isDelivered && (await expert.completions(id, "F_end")) === 1;
      });
      await asker.kill();
      engine.lead(asker.engine.port);
      await asker.start();
      await goRoundAgain(id);
      await ask(id, "last");
      await finish(id, 2);
    });

    await t.test("lets a member catch up who was switched off for two deadlines", async () => {
      const id = await asker.command("start");
      await ask(id, "first");
      await expert.task(id, "Answer");
      await Promise.all([asker.kill(), expert.kill()]);
      await asker.fire(id, "F_late");
      await asker.start();
      await goRoundAgain(id);
      await ask(id, "second");
      await asker.fire(id, "F_late");
      await goRoundAgain(id);
      await ask(id, "last");
      await asker.restart();
      await expert.start();
      await finish(id, 1);
    });
  }));
