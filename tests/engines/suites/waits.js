// A wait holds a case for its time, on its actor's engine.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../support/index.js";
import { until } from "../lab/children.js";
import { withNetwork } from "./fixture.js";

const DAY = 24 * 60 * 60 * 1000;

test("a cooling-off period of 14 days holds the case until its timer fires", () =>
  withNetwork(join(root, "tests/originals/timer-dropped.bpmn"), async (network) => {
    const { shop, bank } = (await network.start()).by;
    const id = await shop.command("start");
    const { processInstanceId } = await shop.task(id, "a");
    await shop.complete(id, "a");

    const query = `job?timers=true&processInstanceId=${processInstanceId}`;
    const timer = await until("the Shop waits", async () => (await shop.engine.get(query))[0]);
    const days = (Date.parse(timer.dueDate) - Date.parse(timer.createTime)) / DAY;
    assert.equal(Math.round(days), 14);
    for (const { engine } of [shop, bank]) {
      assert.deepEqual(await engine.post("task", { processInstanceBusinessKey: id }), []);
    }

    await shop.engine.post(`job/${timer.id}/execute`, {});
    await bank.complete(id, "b");
    await Promise.all([shop.ended(id), bank.ended(id)]);
  }));
