// Deposits in the chain's coin and in tokens. After every transaction, the contract's balance is
// what it owes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeErrorResult, encodeFunctionData, toHex, zeroAddress } from "viem";
import { CALLER } from "./caller.js";
import { accounts, balanceOf, Deployed } from "./chain.js";
import { Case, modelOf, Project } from "./project.js";
import { compile } from "./solc.js";
import { MANNER, TOKEN } from "./tokens.js";

const GWEI = 10n ** 9n;
const LARGEST = 2n ** 63n - 1n;
const [FALSE, TRUE] = [0, 1];

/** Each round has a price, and a bond if the seller wishes. The first is `Deposit` 0, the other 1. */
const ESCROW = `loop[chain]{
  Quote[seller onChain w:price]; Pay[buyer onChain r:price in:Price=price];
  Offer[seller onChain bonded]; xor[chain]{ Pledge[seller onChain w:bond in:Bond=bond] | - };
  Judge[buyer onChain accepted];
  xor[chain]{ Release[chain onChain out:Price>seller] | Refund[seller onChain out:Price>buyer] };
  Return[chain onChain out:Bond>seller?]; More[buyer onChain again] }`;

const PLAIN = "Pay[buyer onChain w:price in:Price=price]; Take[seller onChain out:Price>seller]";

const built = new Map();

/** A model's project, and its contracts beside the token and the caller. */
function build(currency, steps) {
  const notation = `(currency ${currency}): ${steps}`;
  if (!built.has(notation)) {
    const project = new Project(modelOf(notation));
    project.write("Token.sol", TOKEN);
    project.addContract("Caller", CALLER, "");
    built.set(notation, { project, artifacts: compile(project.folder) });
    const { size } = built.get(notation).artifacts[project.interface.contractName];
    const sizes = `${size} bytes were estimated at ${project.estimatedSize}`;
    assert.ok(size <= project.estimatedSize && project.estimatedSize <= 1.4 * size, sizes);
  }
  return built.get(notation);
}

/** A deployed contract with its cases, which keeps the books from the outside. */
class Bank {
  cases = [];
  /** What hooks have been paid. */
  surplus = 0n;

  static async open(currency, steps, { decimals = 6, name } = {}) {
    const bank = Object.assign(new Bank(), build(currency, steps));
    [, bank.buyer, bank.seller, bank.stranger] = await accounts();
    if (currency.startsWith("token")) {
      bank.token = await Deployed.from(bank.artifacts.Token, [decimals]);
    }
    const artifact = bank.artifacts[name ?? bank.project.interface.contractName];
    bank.contract = await Deployed.from(artifact, bank.token ? [bank.token.address] : []);
    for (const account of bank.token ? [bank.buyer, bank.seller] : []) {
      await bank.toToken(account, "mint", account, 2n ** 200n);
      await bank.toToken(account, "approve", bank.contract.address, 2n ** 200n);
    }
    bank.unit = await bank.contract.read("unit");
    return bank;
  }

  toToken = (from, name, ...args) => this.token.send(this.token.transaction(from, name, args));
  behave = (manner, data = "0x") =>
    this.toToken(this.buyer, "behave", manner, this.contract.address, data);
  balance = (account) => (this.token ? this.token.read("balanceOf", account) : balanceOf(account));

  newCase(parties = [this.buyer, this.seller]) {
    const run = new Case(this.project.interface, toHex(this.cases.length, { size: 16 }), parties);
    this.cases.push(run);
    return run;
  }

  async openCase(parties) {
    const run = this.newCase(parties);
    await this.send(run.opening());
    return run;
  }

  call = (run, node, ...values) => run.performing(this.project.step(node), values);

  paying(run, node, value, ...values) {
    if (this.token) return this.call(run, node, ...values, value);
    return { ...this.call(run, node, ...values), value: toHex(value) };
  }

  withdrawal = (run, from, to = from) => this.contract.transaction(from, "withdraw", [run.id, to]);
  refusal = (transaction) => this.contract.refusal(transaction);
  errorIn = (data) => decodeErrorResult({ abi: this.contract.abi, data }).errorName;

  async send(transaction) {
    const receipt = await this.contract.send(transaction);
    await this.audit();
    return receipt;
  }

  async audit() {
    const views = this.cases.flatMap(({ id, addresses }) => [
      ...this.project.interface.deposits.map((_, deposit) => ["held", id, deposit]),
      ...[...new Set(addresses)].map((account) => ["credit", id, account]),
    ]);
    const [total, ...parts] = await this.contract.readAll([["totalOwed"], ...views]);
    const owed = parts.reduce((sum, part) => sum + part, 0n);
    assert.deepEqual(
      [total, await this.balance(this.contract.address)],
      [owed, owed + this.surplus],
    );
  }
}

for (const [currency, manner, unit] of [
  ["gwei", undefined, GWEI],
  ["tokenCent", "usual", 10n ** 4n],
  ["tokenCent", "silent", 10n ** 4n],
]) {
  const what = manner ? `a ${manner} token` : "the coin";
  test(`interleaved cases in ${what} pay each deposit to its receiver, round after round`, async () => {
    const bank = await Bank.open(currency, ESCROW);
    assert.equal(bank.unit, unit);
    if (manner) await bank.behave(MANNER[manner]);
    const { buyer, seller, stranger, contract } = bank;

    /** Yields before each transaction. A round is its price, its bond if any, and the verdict. */
    async function* play(rounds) {
      const run = await bank.openCase();
      const due = { [buyer]: 0n, [seller]: 0n };
      for (const [position, [price, bond, accepted]] of rounds.entries()) {
        yield bank.call(run, "Quote", price);
        yield bank.paying(run, "Pay", price * unit);
        assert.equal(await contract.read("held", run.id, 0), price * unit);
        yield bank.call(run, "Offer", bond ? TRUE : FALSE);
        if (bond) yield bank.paying(run, "Pledge", bond * unit, bond);
        yield bank.call(run, "Judge", accepted ? TRUE : FALSE);
        if (!accepted) yield bank.call(run, "Refund");
        due[accepted ? seller : buyer] += price * unit;
        due[seller] += bond * unit;
        yield bank.call(run, "More", position + 1 < rounds.length ? TRUE : FALSE);
      }
      for (const account of [buyer, seller].filter((account) => due[account] > 0n)) {
        const before = await bank.balance(stranger);
        await bank.send(bank.withdrawal(run, account, stranger));
        assert.equal(await bank.balance(stranger), before + due[account]);
      }
      for (const account of [buyer, seller, stranger]) {
        assert.equal(await bank.refusal(bank.withdrawal(run, account)), "NothingOwed");
      }
    }

    const players = new Set([
      play([[7n, 0n, true]]),
      play([
        [11n, 3n, false],
        [0n, 0n, true],
        [13n, 5n, true],
        [17n, 0n, true],
      ]),
      play([
        [19n, 2n, true],
        [23n, 0n, false],
      ]),
    ]);
    while (players.size > 0) {
      for (const player of players) {
        const { value, done } = await player.next();
        if (done) players.delete(player);
        else await bank.send(value);
      }
    }
    assert.equal(await bank.balance(contract.address), 0n);
  });
}

for (const [currency, wrong] of [
  ["gwei", "WrongPayment"],
  ["tokenCent", "WrongTokenPayment"],
]) {
  test(`in ${currency}, a payer pays exactly what it has signed, and no amount is negative`, async () => {
    const bank = await Bank.open(currency, ESCROW);
    const run = await bank.openCase();
    for (const price of [-1n, -LARGEST - 1n]) {
      assert.equal(await bank.refusal(bank.call(run, "Quote", price)), "NegativeAmount");
    }
    await bank.send(bank.call(run, "Quote", 5n));
    const due = 5n * bank.unit;
    for (const value of [0n, due - 1n, due + 1n]) {
      assert.equal(await bank.refusal(bank.paying(run, "Pay", value)), wrong);
    }
    const pay = bank.paying(run, "Pay", due);
    assert.equal(await bank.refusal({ ...pay, from: bank.seller }), "WrongSender");
    if (bank.token) assert.equal(await bank.refusal({ ...pay, value: "0x1" }), "WrongPayment");
    await bank.send(pay);
    assert.equal(await bank.refusal(pay), "NotEnabled");
    await bank.send(bank.call(run, "Offer", TRUE));
    assert.equal(await bank.refusal(bank.paying(run, "Pledge", 0n, -1n)), "NegativeAmount");
  });
}

test("the largest amount of the finest token is paid in full, and unusable tokens are refused", async () => {
  const bank = await Bank.open("token", PLAIN, { decimals: 36 });
  const [run, value] = [await bank.openCase(), LARGEST * 10n ** 36n];
  await bank.send(bank.paying(run, "Pay", value, LARGEST));
  await bank.send(bank.call(run, "Take"));
  await bank.send(bank.withdrawal(run, bank.seller, bank.stranger));
  assert.equal(await bank.balance(bank.stranger), value);

  const failed = /the deployment failed/;
  await assert.rejects(Bank.open("token", PLAIN, { decimals: 37 }), failed);
  await assert.rejects(Bank.open("tokenCent", ESCROW, { decimals: 1 }), failed);
  const artifact = bank.artifacts[bank.project.interface.contractName];
  for (const address of [bank.stranger, bank.contract.address]) {
    await assert.rejects(Deployed.from(artifact, [address]), failed);
  }
});

test("a token that returns false or takes a fee pays nothing in, and loses no credit", async () => {
  const bank = await Bank.open("token", PLAIN);
  const run = await bank.openCase();
  const pay = bank.paying(run, "Pay", 3n * bank.unit, 3n);
  await bank.behave(MANNER.failsSoftly);
  assert.equal(await bank.refusal(pay), "TransferFailed");
  await bank.behave(MANNER.takesFee);
  assert.equal(await bank.refusal(pay), "ShortDelivery");
  await bank.behave(MANNER.usual);
  await bank.toToken(bank.buyer, "approve", bank.contract.address, 0n);
  assert.equal(await bank.refusal(pay), "TransferFailed");
  await bank.toToken(bank.buyer, "approve", bank.contract.address, 3n * bank.unit);
  await bank.send(pay);

  await bank.behave(MANNER.failsSoftly);
  await bank.send(bank.call(run, "Take"));
  assert.equal(await bank.refusal(bank.withdrawal(run, bank.seller)), "TransferFailed");
  await bank.behave(MANNER.usual);
  for (const nobody of [zeroAddress, bank.contract.address]) {
    assert.equal(await bank.refusal(bank.withdrawal(run, bank.seller, nobody)), "NoReceiver");
  }
  await bank.send(bank.withdrawal(run, bank.seller));
});

test("a token that calls back can start no second transfer, in any case", async () => {
  const bank = await Bank.open("token", PLAIN);
  const { token, contract, unit, buyer } = bank;
  // The token is a party to two cases: it has credit in one, and is about to pay in the other.
  const owing = await bank.openCase([buyer, token.address]);
  const own = bank.newCase([token.address, buyer]);
  const during = async (outer, inner) => {
    await bank.behave(MANNER.callsBack, inner.data);
    await bank.send(outer);
    const answer = await token.read("answer");
    return answer.length === 2 || answer.length === 66 ? "accepted" : bank.errorIn(answer);
  };
  const payment = async () => bank.paying(await bank.openCase(), "Pay", unit, 1n);
  await bank.send(bank.paying(owing, "Pay", 2n * unit, 2n));
  assert.equal(await during(await payment(), bank.call(owing, "Take")), "accepted");
  assert.equal(await during(await payment(), own.opening()), "accepted");

  const [payIn, withdrawal] = [bank.paying(own, "Pay", unit, 1n), bank.withdrawal(owing, buyer)];
  assert.equal(await during(await payment(), payIn), "Reentered");
  assert.equal(await during(await payment(), withdrawal), "Reentered");
  const last = bank.cases.at(-1);
  await bank.send(bank.call(last, "Take"));
  assert.equal(await during(bank.withdrawal(last, bank.seller), withdrawal), "Reentered");
  assert.equal(await contract.read("credit", owing.id, token.address), 2n * unit);
});

test("a receiver that refuses the coin blocks no step, and one that calls back is paid once", async () => {
  const bank = await Bank.open("ether", PLAIN);
  const { contract, buyer, unit } = bank;
  const caller = await Deployed.from(bank.artifacts.Caller);
  const relayed = ({ data }) => caller.transaction(buyer, "relay", [contract.address, data]);
  const prepare = (data, refuses) =>
    caller.send(caller.transaction(buyer, "prepare", [contract.address, data, refuses]));
  const [run, other] = [await bank.openCase([buyer, caller.address]), await bank.openCase()];
  for (const it of [run, other]) await bank.send(bank.paying(it, "Pay", 2n * unit, 2n));

  await prepare("0x", true);
  await caller.send(relayed(bank.call(run, "Take")));
  assert.equal(await contract.read("status", run.id), 2);
  const withdrawal = bank.withdrawal(run, caller.address);
  assert.equal(await bank.refusal(withdrawal), "TransferFailed");

  await prepare(withdrawal.data, false);
  await caller.send(relayed(withdrawal));
  assert.equal(bank.errorIn(await caller.read("answer")), "NothingOwed");
  assert.equal(await balanceOf(caller.address), 2n * unit);
  await bank.audit();
});

test("what a hook asks for comes on top of a deposit, and stays the hook's", async () => {
  const { project, artifacts } = build("ether", PLAIN);
  project.addContract(
    "Charging",
    `function paymentDue(bytes32, uint32) public pure override returns (uint256) { return 9; }
    function _onPay(Case calldata, bytes32, int64 price) internal pure override returns (int64) {
      return price < 2 ? int64(2) : price;
    }`,
  );
  Object.assign(artifacts, compile(project.folder));
  const bank = await Bank.open("ether", PLAIN, { name: "Charging" });
  const run = await bank.openCase();
  for (const value of [9n, bank.unit + 9n, 2n * bank.unit]) {
    assert.equal(await bank.refusal(bank.paying(run, "Pay", value, 1n)), "WrongPayment");
  }
  bank.surplus = 9n;
  await bank.send(bank.paying(run, "Pay", 2n * bank.unit + 9n, 1n));
  bank.surplus = 18n;
  await bank.send(bank.paying(run, "Take", 9n));
  await bank.send(bank.withdrawal(run, bank.seller));
  assert.equal(await balanceOf(bank.contract.address), 18n);
});

test("the contract's own names, and as many arguments as fit, compile beside deposits", async () => {
  const texts = "w:value/onChain w:payment/onChain w:token/onChain w:before/onChain";
  const steps = `Withdraw[buyer onChain w:amount]; Deposit[buyer onChain r:amount ${texts} in:Deposit=amount];
    Unit[seller onChain ${texts} w:done in:Type=done]; Credit[seller onChain ${texts} out:Type>buyer];
    Receiver[chain onChain out:Deposit>seller]`;
  build("wei", steps);
  const bank = await Bank.open("tokenUnit", steps);
  const [run, words] = [await bank.openCase(), ["a", "b", "c", "d"]];
  await bank.send(bank.call(run, "Withdraw", 4n));
  await bank.send(bank.paying(run, "Deposit", 4n, ...words));
  const { abi } = bank.contract;
  const args = [run.tuple, [...words, 6n], 6n];
  const functionName = bank.project.step("Unit").call.function;
  await bank.send({ from: bank.seller, data: encodeFunctionData({ abi, functionName, args }) });
  await bank.send(bank.call(run, "Credit", ...words));
  const credit = (account) => ["credit", run.id, account];
  assert.deepEqual(await bank.contract.readAll([bank.buyer, bank.seller].map(credit)), [6n, 4n]);
});

test("the gas of a pay-in, a pay-out and a withdrawal", async (t) => {
  const ceilings = { ether: [90_000, 65_000, 45_000], token: [125_000, 65_000, 55_000] };
  for (const [currency, ceiling] of Object.entries(ceilings)) {
    const bank = await Bank.open(currency, PLAIN);
    const [first, second] = [await bank.openCase(), await bank.openCase()];
    // The second is measured, as one case among others.
    await bank.send(bank.paying(first, "Pay", bank.unit, 1n));
    const gas = [];
    for (const transaction of [
      bank.paying(second, "Pay", bank.unit, 1n),
      bank.call(second, "Take"),
      bank.withdrawal(second, bank.seller),
    ]) {
      gas.push((await bank.send(transaction)).gas);
    }
    t.diagnostic(`${currency}: ${gas.join(", ")}; deployment ${bank.contract.deploymentGas}`);
    assert.ok(
      gas.every((used, at) => used <= ceiling[at]),
      `${gas}`,
    );
  }
});
