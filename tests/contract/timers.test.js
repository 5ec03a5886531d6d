// What the contract does in the seconds around a deadline, with mined transactions and a moved clock.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { decodeErrorResult, toHex, zeroHash } from "viem";
import { root } from "../support/index.js";
import { CALLER } from "./caller.js";
import { accounts, balanceOf, Deployed, setClock, stopClock } from "./chain.js";
import { Case, modelOf, Project } from "./project.js";
import { compile } from "./solc.js";

const DAY = 86_400;
const GWEI = 10n ** 9n;
const FINISHED = 2;

/** A deployed contract. After each transaction, its balance must be what it owes. */
class Bench {
  cases = [];

  static async of(project, artifact = project.build()) {
    const bench = Object.assign(new Bench(), { project, start: await stopClock() });
    bench.contract = await Deployed.from(artifact);
    [bench.stranger, ...bench.parties] = await accounts();
    return bench;
  }

  /** Moves the clock to so many seconds after the bench was set up. */
  at = (seconds) => setClock(this.start + seconds);

  async open(parties = this.parties) {
    // A zero byte would be cheaper to send.
    const salt = toHex(0x5a + this.cases.length)
      .slice(2)
      .repeat(16);
    const run = new Case(this.project.interface, `0x${salt}`, parties);
    this.cases.push(run);
    await this.send(run.opening());
    return run;
  }

  call = (run, node, runs, ...values) => run.performing(this.project.step(node), values, runs);
  fail = (transaction) => this.contract.fail(transaction);
  fire = (run) => this.send(run.firing(this.stranger));

  /** Mines a transaction, and returns what has happened, such as `F=late`. */
  async send(transaction) {
    const { events, gas } = await this.contract.send(transaction);
    this.gas = gas;
    if (this.project.interface.deposits) await this.#audit();
    return events.flatMap(({ eventName, args }) => {
      const step = this.project.interface.steps[args.step];
      if (eventName === "Decided") return `${step.node}=${step.decision.outcomes[args.outcome]}`;
      if (eventName === "PaidOut") return `${args.value / GWEI} to ${args.account}`;
      return eventName === "Completed" && ["task", "wait"].includes(step.kind) ? step.node : [];
    });
  }

  async #audit() {
    const views = this.cases.flatMap(({ id, addresses }) => [
      ...this.project.interface.deposits.map((_, deposit) => ["held", id, deposit]),
      ...addresses.map((account) => ["credit", id, account]),
    ]);
    const [total, ...parts] = await this.contract.readAll([["totalOwed"], ...views]);
    const owed = parts.reduce((sum, part) => sum + part, 0n);
    assert.deepEqual([total, await balanceOf(this.contract.address)], [owed, owed]);
  }

  /** The node of the timer that is due first, and when that is. */
  async next(run) {
    const [step, due] = await this.contract.read("nextTimer", run.id);
    return due ? [this.project.interface.steps[step].node, Number(due) - this.start] : [];
  }
}

test("the escrow example", async (t) => {
  const bench = await Bench.of(new Project(join(root, "examples/escrow.bpmn")));
  const { contract, project, stranger } = bench;
  const [buyer, , supplier] = bench.parties;
  const delivery = (run) => bench.call(run, "Ship_end");

  /** A case in which all is done but the end of the delivery. */
  async function underway(price) {
    const run = await bench.open();
    for (const node of ["Book_start", "Book_end"]) await bench.send(bench.call(run, node));
    await bench.send({ ...bench.call(run, "Commit", [], price), value: toHex(price * GWEI) });
    await bench.send(bench.call(run, "Produce_start"));
    await bench.send(bench.call(run, "Produce_end", [1], zeroHash));
    await bench.send(bench.call(run, "Ship_start"));
    return run;
  }
  const [prompt, silent, late] = [await underway(3n), await underway(5n), await underway(7n)];
  const inspection = project.interface.steps.findLast(({ kind }) => kind === "frame").node;
  const isOpen = (run) =>
    contract.read("isOpen", run.tuple, project.step("Ship_start").number, run.addressOf("carrier"));

  await t.test("in the last second a step is taken, and the timer is not fired", async () => {
    await bench.at(30 * DAY - 1);
    assert.equal(await bench.fail(late.firing(buyer)), "NothingDue");
    assert.equal(await isOpen(late), true);
    for (const run of [prompt, silent]) {
      assert.deepEqual(await bench.send(delivery(run)), ["Fulfil=done"]);
    }
  });

  await t.test("a second later it is refused, though nobody has fired the timer", async () => {
    await bench.at(30 * DAY);
    assert.equal(await bench.fail(delivery(late)), "VoidRun");
    assert.deepEqual(await contract.read("enabledSteps", late.id), []);
    assert.equal(await isOpen(late), false);
    assert.equal(await bench.fail(prompt.firing(buyer)), "NothingDue");
  });

  await t.test("a stranger fires it, and nobody can a second time", async () => {
    assert.deepEqual(await bench.fire(late), ["Fulfil=late", `7 to ${buyer}`, "Refund"]);
    assert.equal(await contract.read("status", late.id), FINISHED);
    for (const from of [stranger, buyer]) {
      assert.equal(await bench.fail(late.firing(from)), "NothingDue");
    }
    assert.equal(await bench.fail(delivery(late)), "VoidRun");
  });

  await t.test("the supplier is paid whether the buyer confirms or falls silent", async () => {
    for (const run of [prompt, silent]) await bench.send(bench.call(run, "Inspect_start"));
    const confirmed = await bench.send(bench.call(prompt, "Inspect_end"));
    assert.deepEqual(confirmed, [`${inspection}=done`, `3 to ${supplier}`, "Release"]);
    assert.deepEqual(await bench.next(silent), [inspection, 37 * DAY - 1]);
    await bench.at(100 * DAY);
    assert.equal(await bench.fail(prompt.firing(stranger)), "NothingDue");
    const expired = await bench.fire(silent);
    assert.deepEqual(expired, [`${inspection}=late`, `5 to ${supplier}`, "Release"]);
  });

  await t.test("each deposit is fetched once, by its receiver alone", async () => {
    const before = await balanceOf(stranger);
    for (const [run, receiver] of [
      [prompt, supplier],
      [silent, supplier],
      [late, buyer],
    ]) {
      const withdrawal = (from) => contract.transaction(from, "withdraw", [run.id, stranger]);
      await bench.send(withdrawal(receiver));
      assert.deepEqual(
        await contract.refusals(run.addresses.map(withdrawal)),
        Array(3).fill("NothingOwed"),
      );
    }
    assert.equal((await balanceOf(stranger)) - before, 15n * GWEI);
    assert.equal(await balanceOf(contract.address), 0n);
  });
});

test("a frame in a frame in a loop", async (t) => {
  const project = new Project(
    modelOf(`loop[chain]{
      frame[chain outer]{
        loop[chain]{ frame[chain inner]{ A[p1 onChain] }; xor[chain]{ done: - | late@P2D: - };
          Q[chain onChain retry repeats:inner=late] };
        B[p2 onChain] };
      xor[chain]{ done: - | late@P5D: - }; R[chain onChain again repeats:outer=late] }`),
  );
  const bench = await Bench.of(project);
  const run = await bench.open();
  const a = (...runs) => bench.call(run, "A", runs);

  await t.test("a transaction of round one is refused in round two", async () => {
    assert.equal(await bench.fail(a(1, 2)), "NotEnabled");
    await bench.at(2 * DAY);
    assert.deepEqual(await bench.fire(run), ["F_2=late", "Q=true"]);
    assert.deepEqual(await bench.contract.read("enabledSteps", run.id), [project.step("A").number]);
    assert.equal(await bench.fail(a(1, 1)), "VoidRun");
    assert.equal(await bench.contract.refusal(a(1, 2)), "accepted");
  });

  await t.test("the outer deadline stops a step whose own has not passed", async () => {
    await bench.at(4 * DAY + 100);
    await bench.fire(run);
    assert.deepEqual(await bench.contract.read("timerOf", run.id, project.step("F_2").number), [
      3,
      BigInt(bench.start + 6 * DAY + 100),
    ]);
    await bench.at(5 * DAY - 1);
    assert.equal(await bench.contract.refusal(a(1, 3)), "accepted");
    await bench.at(5 * DAY);
    assert.equal(await bench.fail(a(1, 3)), "VoidRun");
  });

  await t.test("the inner runs are counted afresh in the next outer one", async () => {
    assert.deepEqual(await bench.fire(run), ["F=late", "R=true"]);
    const stale = [a(1, 1), a(1, 3), a(2, 0), a(2, 3), a(3, 1)];
    assert.deepEqual(await bench.contract.refusals(stale), [
      ...Array(3).fill("VoidRun"),
      ...Array(2).fill("NotEnabled"),
    ]);
    await bench.at(6 * DAY + 100);
    assert.equal(await bench.fail(run.firing(bench.stranger)), "NothingDue");
    assert.deepEqual(await bench.send(a(2, 1)), ["A", "F_2=done", "Q=false"]);
    assert.deepEqual(await bench.send(bench.call(run, "B", [2])), ["B", "F=done", "R=false"]);
    assert.deepEqual(await bench.next(run), []);
  });
});

test("of several passed deadlines the earliest is taken first", async (t) => {
  const date = new Date(((await stopClock()) + 20 * DAY) * 1000).toISOString().replace(".000", "");
  const bench = await Bench.of(
    new Project(
      modelOf(`Pay[buyer onChain w:price in:Price=price];
        frame[chain whole]{
          par[chain]{ frame[chain look]{ Object[buyer onChain] }; xor[chain]{ done: - | late@P3D: - }
            | Cool[chain onChain @P1D] };
          Release[chain onChain out:Price>seller] };
        xor[chain]{ done: - | late@P10D: Refund[chain onChain out:Price>buyer] };
        frame[chain rest]{ Soon[chain onChain @P1D]; Dated[chain onChain @${date}]; Take[seller onChain] };
        xor[chain]{ done: - | late@P30D: - }`),
    ),
  );
  const run = await bench.open();
  await bench.send({ ...bench.call(run, "Pay", [], 9n), value: toHex(9n * GWEI) });

  await t.test("so a buyer gains nothing by waiting for the later one", async () => {
    await bench.at(11 * DAY);
    assert.deepEqual(await bench.next(run), ["Cool", DAY]);
    assert.deepEqual(await bench.fire(run), ["Cool"]);
    const paid = `9 to ${run.addressOf("seller")}`;
    assert.deepEqual(await bench.fire(run), ["F_2=late", paid, "Release", "F=done"]);
  });

  await t.test("the clocks on a timer's way start with the call", async () => {
    assert.deepEqual(await bench.next(run), ["Soon", 12 * DAY]);
    await bench.at(12 * DAY - 1);
    assert.equal(await bench.fail(run.firing(bench.stranger)), "NothingDue");
    assert.equal(await bench.fail(bench.call(run, "Take")), "NotEnabled");
  });

  await t.test("a date is due at its time, or once it is reached", async () => {
    const other = await bench.open();
    await bench.send({ ...bench.call(other, "Pay", [], 0n), value: "0x0" });
    await bench.at(15 * DAY);
    assert.deepEqual(await bench.fire(run), ["Soon"]);
    assert.deepEqual(await bench.next(run), ["Dated", 20 * DAY]);
    for (let timers = 2; timers > 0; timers -= 1) await bench.fire(other);
    await bench.at(50 * DAY);
    assert.deepEqual(await bench.fire(other), ["Soon"]);
    assert.deepEqual(await bench.fire(other), ["F_3=late"]);
  });
});

test("a hook on a timer's way runs once, cannot re-enter, and blocks the expiry if it reverts", async () => {
  const project = new Project(
    modelOf(`par[chain]{
      frame[chain f]{ A[p1 onChain] }; xor[chain]{ done: - | late@P1D: Fine[chain onChain] }
      | W[chain onChain @P2D] | B[p1 onChain] }`),
  );
  project.addContract("Caller", CALLER, "");
  project.addContract(
    "Hooked",
    `error Refused(); uint256 public fines;
    function _onFine(Case calldata c, bytes32) internal override {
      fines += 1;
      (bool done, ) = c.p1.call("");
      if (!done) revert Refused();
    }`,
  );
  const { Caller, Hooked } = compile(project.folder);
  const [bench, caller] = [await Bench.of(project, Hooked), await Deployed.from(Caller)];
  const { contract, stranger } = bench;
  const toCaller = (name, ...args) =>
    caller.send(caller.transaction(stranger, name, [contract.address, ...args]));
  const runs = [1, 2].map(
    (salt) => new Case(project.interface, toHex(salt, { size: 16 }), [caller.address]),
  );
  for (const run of runs) await toCaller("relay", run.opening().data);
  await bench.at(3 * DAY);

  await toCaller("prepare", "0x", true);
  assert.equal(await bench.fail(runs[0].firing(stranger)), "Refused");
  assert.equal(await contract.refusal(bench.call(runs[0], "A")), "VoidRun");
  assert.deepEqual(await bench.next(runs[0]), ["F", DAY]);

  for (const [run, inner, error] of [
    [runs[0], runs[0].firing(stranger), "NothingDue"],
    [runs[1], bench.call(runs[1], "B"), "NotEnabled"],
  ]) {
    await toCaller("prepare", inner.data, false);
    assert.deepEqual(await bench.fire(run), ["F=late", "Fine"]);
    const data = await caller.read("answer");
    assert.equal(decodeErrorResult({ abi: contract.abi, data }).errorName, error);
    assert.deepEqual(await bench.fire(run), ["W"]);
  }
  assert.equal(await contract.read("fines"), 2n);
});

// The figures of docs/contract.md.
test("the gas of a frame", async (t) => {
  const work = "B[p2 onChain]; D[p2 onChain]";
  const steps = async (middle) => {
    const bench = await Bench.of(new Project(modelOf(`A[p1 onChain]; ${middle}; Z[p1 onChain]`)));
    const [run, gas] = [await bench.open(), []];
    for (const node of ["A", "B", "D", "Z"]) {
      await bench.send(bench.call(run, node));
      gas.push(bench.gas);
    }
    return { bench, gas };
  };
  const plain = await steps(work);
  const { bench, gas } = await steps(`frame[chain f]{ ${work} }; xor[chain]{ done: - | late: - }`);
  const more = gas.map((used, at) => used - plain.gas[at]);
  const run = await bench.open();
  await bench.send(bench.call(run, "A"));
  await bench.at(14 * DAY);
  assert.deepEqual(await bench.fire(run), ["F=late"]);
  const deployment = bench.contract.deploymentGas - plain.bench.contract.deploymentGas;
  t.diagnostic(`more for each step: ${more}; firing ${bench.gas}; more to deploy: ${deployment}`);
  assert.ok(more.reduce((sum, used) => sum + used) <= 40_000 && bench.gas <= 40_000);
});
