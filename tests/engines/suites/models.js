import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import {
  cases,
  examples,
  generatedModels,
  modelsIn,
  root,
  temporaryFolder,
  unbraid,
} from "../../support/index.js";
import { ub } from "../lab/global-run.js";
import { ROUNDS } from "../lab/people.js";
import { Play } from "../lab/play.js";
import { stallsOf } from "../lab/timekeeper.js";
import { withNetwork } from "./fixture.js";

/** For how long the others must have stood still, before the paused participant may go on. */
const STANDSTILL_MS = 400;

/** @type {Record<string, Play["script"]>} Where made-up values would miss the point of an example. */
const SCRIPTS = {
  procurement: { deposit: (run) => run.values.price },
  "insurance-claim": { cause: () => "storm" },
};

/**
 * Pauses a member of each loop from the beginning of each round, for as long as the others can go on.
 * @param {Play} play
 * @returns {{ pauses: number }}
 */
function lag(play) {
  const [seen, record] = [new Set(), { pauses: 0 }];
  /** @type {import("node:child_process").ChildProcess | undefined} */
  let paused;
  let since = 0;
  const resume = () => {
    paused?.kill("SIGCONT");
    paused = undefined;
  };
  play.on("finished", resume).on("look", () => {
    if (Date.now() - Math.max(play.lastStep, since) > STANDSTILL_MS) resume();
    const [first] = play.cases.values();
    for (const [id, [round]] of first?.run.rounds ?? []) {
      if (paused || seen.has(`${id} ${round}`)) continue;
      seen.add(`${id} ${round}`);
      /** @type {string[]} */
      const actors = play.model.nodes
        .get(id)
        .flowElements.map((/** @type {any} */ node) => ub(node, "actor"));
      const members = [...new Set(actors)].flatMap((actor) => play.network.by[actor] ?? []);
      paused = (members[round % members.length] ?? play.starter).connector.process;
      paused.kill("SIGSTOP");
      since = Date.now();
      record.pauses++;
    }
  });
  return record;
}

/** @param {import("../../support/index.js").ModelFile} model */
function runsAsDrawn({ name, path }) {
  test(name, (t) =>
    withNetwork(path, async (network) => {
      const play = await Play.of(await network.start());
      play.script = SCRIPTS[name] ?? {};
      const lagging = lag(play);
      // Two cases side by side, which take different branches.
      await Promise.all([play.starter.command("start"), play.starter.command("start")]);
      await play.finish(2);

      const runs = [...play.cases.values()].map(({ run }) => run);
      const loops = runs.flatMap((run) => [...run.rounds]);
      for (const [id, [rounds]] of loops)
        assert.ok(rounds >= ROUNDS, `${id} went round ${rounds} times`);
      assert.equal(lagging.pauses > 0, runs[0].rounds.size > 0);
      t.diagnostic(`${runs.flatMap((run) => run.done).length} tasks, ${loops.length} loops`);
    }),
  );
}

describe("each case model runs as drawn", () => cases().forEach(runsAsDrawn));
describe("each example runs as drawn", () => examples().forEach(runsAsDrawn));
describe("generated models run as drawn", () => {
  generatedModels({ count: 10, seed: 1, profile: "steerable" }).forEach(runsAsDrawn);
});

/**
 * Plays one case in which all is done in time, and one for each event that can end a frame.
 * @param {import("../../support/index.js").ModelFile} model
 */
function runsWithEachEvent({ name, path }) {
  test(name, () =>
    withNetwork(path, async (network) => {
      const play = await Play.of(await network.start());
      const stalls = stallsOf(play.model);
      assert.equal(stalls.length, play.model.boundaryEvents.length);
      play.stalls = [undefined, ...stalls];
      // A first event gets another branch in each case.
      const count = Math.max(2, play.stalls.length);
      await Promise.all(Array.from({ length: count }, () => play.starter.command("start")));
      await play.finish(count);
      const fired = [...play.cases.values()].map(({ run }) => run.fired);
      for (const [at, { event }] of stalls.entries()) assert.deepEqual(fired[at + 1], [event]);
    }),
  );
}

describe("each timed case model runs as drawn, with each of its events", () => {
  modelsIn(join(root, "tests/cases/timed")).forEach(runsWithEachEvent);
});

describe("imported collaborations run to their end", () => {
  /** @param {string} name */
  const imported = (name) => {
    const path = join(temporaryFolder(), `${name}.bpmn`);
    unbraid("import", join(root, "tests/cases/pools", `${name}.bpmn`), "--out", path);
    return { name, path };
  };
  ["now-or-later", "three-in-parallel"].map(imported).forEach(runsAsDrawn);
  runsWithEachEvent(imported("answer-or-give-up"));
});

describe("a participant who sleeps through a loop gets each round's own decision and value", () => {
  for (const [way, exec, owner] of [
    ["by message", "", "p1"],
    ["from the chain", "tracked", "chain"],
  ]) {
    const body = `W[p1 w:d]; R[p1 ${exec} c]; xor[p1]{ T[p2 r:d] | - }; A[p1 ${exec} again]`;
    test(way, () =>
      withNetwork(`S[p1]; loop[${owner}]{ ${body} }`, async (network) => {
        const { p1, p2 } = (await network.start()).by;
        const id = await p1.command("start");
        p2.connector.process.kill("SIGSTOP");
        await p1.complete(id, "S");
        for (const round of [1, 2, 3, 4]) {
          await p1.complete(id, "W", { d: `round ${round}` });
          await p1.complete(id, "R", { c_outcome: `${round === 4}` });
          if (round < 4) await p1.complete(id, "A", { again_outcome: "true" });
        }
        assert.deepEqual(await p2.engine.get("history/process-instance"), []);

        p2.connector.process.kill("SIGCONT");
        const read = await p2.complete(id, "T");
        assert.equal(read.d, "round 4");
        await p1.complete(id, "A", { again_outcome: "false" });
        await Promise.all([p1.ended(id), p2.ended(id)]);
        const count = async (/** @type {string} */ activity) =>
          (await p2.engine.get(`history/activity-instance/count?activityId=${activity}`)).count;
        assert.deepEqual([await count("X"), await count("T")], [4, 1]);
      }),
    );
  }
});
