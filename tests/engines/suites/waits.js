// Waits and reminders, which their actor's engine times.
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

test("a reminder comes again and again, gets its data, and is waited for", () =>
  withNetwork(
    "Book[guest w:phone]; sub[host]{ Arrive[guest] | remind@R/P3D: Ring[host r:phone] }; Greet[host]",
    async (network) => {
      const { guest, host } = (await network.start()).by;
      const id = await guest.command("start");
      await guest.complete(id, "Book", { phone: "555" });
      await host.fire(id, "S_remind_start");
      assert.equal((await host.complete(id, "Ring")).phone, "555");
      await host.fire(id, "S_remind_start");

      await guest.complete(id, "Arrive");
      await until("the sub-process has done its own work", () => host.completions(id, "S_end"));
      assert.deepEqual(await host.openTasks(id), ["Ring"]);
      await host.complete(id, "Ring");
      await host.task(id, "Greet");
      assert.equal(await host.tryToFire(id, "S_remind_start"), false);
      await host.complete(id, "Greet");
      await Promise.all([guest.ended(id), host.ended(id)]);
    },
  ));
