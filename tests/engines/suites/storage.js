// Values that an engine's database refuses, and databases that are away for a while.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "../lab/children.js";
import { Gateway } from "../lab/gateway.js";
import { withNetwork } from "./fixture.js";

/** @typedef {import("../lab/participant.js").Participant} Participant */

/** Fits the column of H2, and not that of Oracle. */
const LONG = "é".repeat(3000);

const TOO_LONG = /^the engine's database refuses a value that is too long for its column; /;

/**
 * Makes the column for text as short as Oracle's, until the test ends.
 * @param {import("node:test").TestContext} t
 * @param {Participant} participant
 */
async function shortenColumn(t, { engine }) {
  const resize = (/** @type {number} */ length) =>
    engine.sql(`ALTER TABLE ACT_RU_VARIABLE ALTER COLUMN TEXT_ VARCHAR(${length})`);
  await resize(2000);
  t.after(() => resize(4000));
  return () => resize(4000);
}

/** @param {Participant} participant */
const refusals = ({ log }) => log.match(/raised an incident/g)?.length;

/**
 * @param {Participant} participant
 * @param {string} id
 */
const incidentInStatus = (participant, id) =>
  until(`the status of ${participant.actor} shows an incident`, async () =>
    (await participant.status(id)).waits.find((/** @type {any} */ wait) => wait.incident),
  );

test("a column that is too short for a message and for a start", (t) =>
  withNetwork("A[p1 w:d]; B[p2 r:d w:e]; C[p1 r:e]", async (network) => {
    const { p1, p2 } = network.by;
    const widen = await shortenColumn(t, p1);
    await shortenColumn(t, p2);
    const gateway = await Gateway.before(p1.engine);
    p1.configure({ engine: { url: gateway.url } });
    await network.start();
    const id = await p1.command("start");
    await p1.complete(id, "A", { d: Buffer.from(LONG) });

    await t.test("shows a start by a message as an incident", async () => {
      await p2.joined(id);
      const { problem } = await incidentInStatus(p2, id);
      assert.match(problem, TOO_LONG);
      assert.match(problem, /is d \(3000 characters\).* restart the connector$/);
    });

    await t.test("keeps the text as bytes once the column's length is configured", async () => {
      await p2.restart({ engine: { longest_string: 2000 } });
      assert.equal((await p2.complete(id, "B", { e: Buffer.from(LONG) })).d, LONG);
    });

    await t.test("raises an incident at the receive task, and holds up no other case", async () => {
      const { incidentMessage, activityId } = await p1.incident();
      assert.match(incidentMessage, TOO_LONG);
      assert.match(incidentMessage, /is e \(3000 characters\)/);
      assert.equal(activityId, "B_e_p1_receive");
      const other = await p1.command("start");
      await p1.complete(other, "A", { d: "short" });
      await p2.complete(other, "B", { e: "short" });
      await p1.complete(other, "C");
    });

    await t.test("fails `start` at once, and takes other values for the reference", async () => {
      const start = ["start", "--reference", "long", "--variable"];
      assert.match(await p1.refusal(...start, `note=${LONG}`), /cannot start: .*too long.* note /);
      const task = await p1.task(await p1.command(...start, "note=short"), "A");
      assert.equal((await p1.variables(task.id)).note, "short");
    });

    await t.test("offers the message again only when its incident is deleted", async () => {
      // The connector looks at the incident as often as it would otherwise offer the message.
      const looks = () => gateway.paths.filter((path) => path.includes("/incident?")).length;
      const before = looks();
      await until("it has looked twice", () => looks() >= before + 2);
      assert.equal(refusals(p1), 2);
      await widen();
      await p1.engine.request("DELETE", `incident/${(await p1.incident()).id}`);
      assert.equal((await p1.complete(id, "C")).e, LONG);
      assert.ok(!(p1.log + p2.log).includes("éé"));
    });
  }));

test("a database that refuses the completion of a task, and one that is away", (t) =>
  withNetwork("A[p1 tracked w:d/digest]; B[p2 tracked r:d]; C[p1 tracked]", async (network) => {
    const { p1, p2 } = network.by;
    const widen = await shortenColumn(t, p2);
    const gateway = await Gateway.before(p1.engine);
    p1.configure({ engine: { url: gateway.url } });
    await network.start();
    const [long, short] = [await p1.command("start"), await p1.command("start")];
    await p1.complete(long, "A", { d: Buffer.from(LONG) });
    await p1.complete(short, "A", { d: "short" });

    await t.test("a text that is too long is an incident", async () => {
      const { incidentMessage, activityId } = await p2.incident();
      assert.match(incidentMessage, TOO_LONG);
      assert.equal(activityId, "B_fetch");
    });

    const requests = (/** @type {string} */ verb) =>
      gateway.paths.filter((path) => path.endsWith(verb)).length;
    const anotherAttempt = (before = requests("/complete")) =>
      until("p1 tries to complete its task", () => requests("/complete") > before);
    await p2.task(short, "B");
    const holding = "external-task/count?locked=true&topicName=unbraid-reverse-oracle";
    await until("p1 waits for B", async () => (await p1.engine.get(holding)).count === 2);
    await p1.engine.setOutage(true);
    t.after(() => p1.engine.setOutage(false));
    await Promise.all([anotherAttempt(), p2.complete(short, "B")]);

    await t.test("so is a refusal without a reason, if it lasts", async () => {
      await widen();
      await p2.engine.sql("ALTER TABLE ACT_RU_VARIABLE ADD CONSTRAINT C CHECK LENGTH(TEXT_) < 99");
      try {
        await p2.retry(await p2.incident());
        const { incidentMessage } = await p2.incident();
        assert.match(incidentMessage, /refused the step for 30 seconds while it answered queries/);
      } finally {
        await p2.engine.sql("ALTER TABLE ACT_RU_VARIABLE DROP CONSTRAINT C");
      }
      await p2.retry(await p2.incident());
      assert.equal((await p2.variables((await p2.task(long, "B")).id)).d, LONG);
    });

    await t.test("an outage that lasts longer is not", async () => {
      await anotherAttempt();
      await anotherAttempt();
      await p1.engine.setOutage(false);
      await p1.task(short, "C");
      assert.equal(requests("/failure"), 0);
    });
  }));
