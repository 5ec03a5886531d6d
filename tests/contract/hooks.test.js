// What hooks may do, what they cannot undo, and the deposit of the procurement example.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { decodeErrorResult, toHex, zeroAddress, zeroHash } from "viem";
import { root } from "../support/index.js";
import { CALLER } from "./caller.js";
import { accounts, balanceOf, Deployed } from "./chain.js";
import { Case, modelOf, Project } from "./project.js";
import { compile } from "./solc.js";

const GWEI = 10n ** 9n;
const salt = (number) => toHex(number, { size: 16 });

test("a hook checks and replaces arguments, and cannot be used to re-enter its case", async () => {
  const project = new Project(
    modelOf(`par[chain]{ A[p1 onChain] | B[p1 onChain w:d/onChain] | C[p1 tracked] };
      R[p1 onChain c]; xor[chain]{ D[chain onChain] | E[p1 onChain] }`),
  );
  project.addContract("Caller", CALLER, "");
  project.addContract(
    "Hooked",
    `error Empty(); event Done();
    function _poke(Case calldata c) private { (bool done, ) = c.p1.call(""); require(done); }
    function _onOpen(Case calldata c, bytes32) internal override { _poke(c); }
    function _onA(Case calldata c, bytes32) internal override { _poke(c); }
    function _onB(Case calldata c, bytes32, string memory text) internal override returns (string memory) {
      if (bytes(text).length == 0) revert Empty();
      _poke(c);
      return string.concat(text, "!");
    }
    function _onR(Case calldata, bytes32, COutcome) internal pure override returns (COutcome) {
      return COutcome.True;
    }
    function _onD(Case calldata c, bytes32) internal override { _poke(c); }
    function _onFinish(Case calldata, bytes32) internal override { emit Done(); }`,
  );
  const { Caller, Hooked } = compile(project.folder);
  const [contract, caller] = [await Deployed.from(Hooked), await Deployed.from(Caller)];
  const [user] = await accounts();
  const run = new Case(project.interface, salt(1), [caller.address]);
  const call = (node, ...values) => run.performing(project.step(node), values);
  const [start, end] = project.interface.steps.filter(({ kind }) =>
    ["start", "end"].includes(kind),
  );

  const relay = ({ data }) =>
    caller.send(caller.transaction(user, "relay", [contract.address, data]));
  /** The error that `inner` meets when it is called from within `outer`. */
  const within = async (outer, inner) => {
    await caller.send(caller.transaction(user, "prepare", [contract.address, inner.data, false]));
    await relay(outer);
    return decodeErrorResult({ abi: contract.abi, data: await caller.read("answer") }).errorName;
  };

  assert.equal(await within(run.opening(), run.opening()), "CaseExists");
  assert.equal(await contract.refusal(call("B", "")), "Empty");
  assert.equal(await contract.refusal({ ...call("A"), from: user }), "WrongSender");
  assert.equal(await within(call("A"), call("B", "early")), "NotEnabled");
  assert.equal(await within(call("B", "text"), call(start.node)), "NotEnabled");
  assert.equal(await contract.read("getD", run.id), "text!");
  await relay(call(start.node));
  await relay(call(end.node));
  assert.equal(await contract.refusal(call("R", 2)), "unnamed");
  // The hook turns `false` into `true`, so D runs and ends the case.
  assert.equal(await within(call("R", 0), call("R", 0)), "NotEnabled");
  assert.equal(await contract.read("status", run.id), 2);
});

test("nobody can take or block the id of another's case", async () => {
  const project = new Project(modelOf("A[p1 onChain]; B[p2 onChain]"));
  const contract = await Deployed.from(project.build());
  const [first, second, rival] = await accounts();
  const run = new Case(project.interface, salt(1), [first, second]);
  assert.equal(await contract.refusal(run.opening(rival)), "WrongSender");
  const copied = new Case(project.interface, salt(1), [rival, second]);
  await contract.send(copied.opening());
  await contract.send(copied.performing(project.step("A")));

  await contract.send(run.opening());
  assert.deepEqual(await contract.read("enabledSteps", run.id), [project.step("A").number]);
  const unbound = new Case(project.interface, salt(2), [first, zeroAddress]);
  assert.equal(await contract.refusal(unbound.opening()), "UnboundActor");
  const { data, from } = new Case(project.interface, salt(3), [first, second]).opening();
  const padded = `${data.slice(0, -64)}ff${data.slice(-62)}`;
  assert.equal(await contract.refusal({ from, data: padded }), "unnamed");
  const paying = { ...run.performing(project.step("A")), value: "0x1" };
  assert.equal(await contract.refusal(paying), "WrongPayment");

  const changing = contract.abi.filter((it) => /payable/.test(it.stateMutability ?? ""));
  assert.deepEqual(changing.map(({ name }) => name).sort(), ["a", "b", "open"]);
});

test("the procurement example holds, releases and refunds a deposit", async (t) => {
  const project = new Project(join(root, "examples/procurement.bpmn"));
  project.write("Hooks.sol", readFileSync(join(root, "examples/procurement/Hooks.sol"), "utf8"));
  project.addContract("Caller", CALLER, "");
  const { Procurement, Caller } = compile(project.folder);
  const [contract, supplier] = [await Deployed.from(Procurement), await Deployed.from(Caller)];
  const [buyer, carrier, insurer, user] = await accounts();
  const { steps } = project.interface;
  const relayed = ({ data }) => supplier.transaction(user, "relay", [contract.address, data]);
  const send = (call) =>
    call.from === supplier.address ? supplier.send(relayed(call)) : contract.send(call);

  /** Takes the first enabled step, until that is the one with the function `last`. */
  async function runUntil(run, last, answers = {}) {
    for (;;) {
      const step = steps[(await contract.read("enabledSteps", run.id))[0]];
      if (step?.call.function === last) return step;
      const values = step.call.arguments.map(
        ({ name }) => answers[name] ?? (name === "outcome" ? 0 : zeroHash),
      );
      await send(run.performing(step, values));
    }
  }

  async function committed(number, price) {
    const run = new Case(project.interface, salt(number), [
      buyer,
      carrier,
      insurer,
      supplier.address,
    ]);
    await send(run.opening());
    const quote = await runUntil(run, "endQuoteAPrice");
    assert.equal(await contract.refusal(run.performing(quote, [-1n])), "NegativePrice");
    const commit = await runUntil(run, "commitTheDeposit", { price });
    const paying = (wei) => ({ ...run.performing(commit, [10n * price]), value: toHex(wei) });
    const wrong = [0n, price * GWEI - 1n, price * GWEI + 1n].map(paying);
    assert.deepEqual(await contract.refusals(wrong), Array(3).fill("WrongPayment"));
    await send(paying(await contract.read("paymentDue", run.id, commit.number)));
    assert.equal(await contract.read("getDeposit", run.id), price);
    return run;
  }

  const [accepted, rejected] = [await committed(1, 700n), await committed(2, 900n)];
  const owed = () =>
    contract.readAll([
      ["owed", supplier.address],
      ["owed", buyer],
    ]);
  const withdrawal = contract.transaction(supplier.address, "withdraw", [supplier.address]);
  const prepare = (refuses) =>
    supplier.send(
      supplier.transaction(user, "prepare", [contract.address, withdrawal.data, refuses]),
    );

  await t.test("nobody is owed a deposit that is held", async () => {
    assert.equal(await balanceOf(contract.address), 1600n * GWEI);
    assert.deepEqual(await owed(), [0n, 0n]);
  });

  await t.test("a supplier that refuses money blocks nothing, and loses nothing", async () => {
    await prepare(true);
    await runUntil(accepted, undefined, { outcome: 1 });
    assert.equal(await contract.read("status", accepted.id), 2);
    assert.equal(await contract.refusal(withdrawal), "PaymentRefused");
    assert.deepEqual(await owed(), [700n * GWEI, 0n]);
  });

  await t.test("a supplier that calls back is paid once", async () => {
    await prepare(false);
    await send(withdrawal);
    assert.equal(await balanceOf(supplier.address), 700n * GWEI);
    assert.equal(await balanceOf(contract.address), 900n * GWEI);
  });

  await t.test("the buyer is refunded once the claim is assessed", async () => {
    await runUntil(rejected, "endAssessTheClaim");
    assert.deepEqual(await owed(), [0n, 0n]);
    await runUntil(rejected, undefined);
    const burning = contract.transaction(buyer, "withdraw", [zeroAddress]);
    assert.equal(await contract.refusal(burning), "NoReceiver");
    const before = await balanceOf(carrier);
    await send(contract.transaction(buyer, "withdraw", [carrier]));
    assert.equal((await balanceOf(carrier)) - before, 900n * GWEI);
    assert.equal(await balanceOf(contract.address), 0n);
  });
});
