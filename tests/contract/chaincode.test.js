// Chaincode allows exactly what its on-chain model does, and keeps Fabric's own rules.
// All models are in one Go program, so they are made first and tested in one file.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { after, beforeEach, test } from "node:test";
import { toHex } from "viem";
import { attempt, examples, generatedModels, go, run } from "../support/index.js";
import { root, temporaryFolder, tryUnbraid } from "../support/index.js";
import { buildPeer, EPOCH, FabricCase, idOf, Module, NEUTRAL, Peer } from "./fabric.js";
import { ORGANISATIONS } from "./fabric.js";
import { EVERYTHING, hostileModel, named } from "./hostile.js";
import { play } from "./play.js";
import { modelOf, needsContract, Project } from "./project.js";
import { frame, SHAPES, TIMED_SHAPES } from "./shapes.js";

const pays = (path) => /ub:payIn=/.test(readFileSync(path, "utf8"));
const isPlayable = (model) => !pays(model.path) && needsContract(model);
const withModule = ({ name, path }) => [name, new Module(path)];

/** The first `count` generated models that give chaincode of which `isWanted` holds. */
function generated(count, options, isWanted) {
  const found = [];
  for (const model of generatedModels({ count: 60, ...options })) {
    if (found.length === count || !isPlayable(model)) continue;
    const [name, module] = withModule(model);
    if (isWanted(module.interface.steps)) found.push([name, module]);
  }
  assert.equal(found.length, count);
  return found;
}

const GO_WORDS = [
  ..."func go range chan select nil len err ctx tx runs given values hooks model engine".split(" "),
  ..."Name Info Contract Hooks New Tx Text Sender Stub".split(" "),
  ...["Get name", "Read byte", "Fire timer", "Is genuine", "Case id", "Default hooks"],
  ...["a ``b'' \ufeff", "\n//go:build ignore", "%d {{name}}"],
];
const row = GO_WORDS.map((_, at) => `W${at}[p1 onChain w:a${at}/onChain]`).join("; ");
const withGoWords = (wanted) =>
  named(row, (kind, at) => (kind === wanted ? GO_WORDS[at] : undefined));

const PLAYED = {
  examples: examples().filter(isPlayable).map(withModule),
  "generated models": generated(12, {}, () => true),
  "generated models with timers": generated(
    8,
    { timed: true },
    (steps) => steps.length <= 50 && steps.some(({ time }) => time),
  ),
  "awkward shapes": Object.entries({ ...SHAPES, ...TIMED_SHAPES })
    .map(([name, notation]) => ({ name, path: modelOf(notation) }))
    .filter(({ path }) => !pays(path))
    .map(withModule),
  "awkward names": [
    ...[0, 5, 10].map((first) => ({ name: `from number ${first} on`, path: hostileModel(first) })),
    { name: "all the same", path: named(EVERYTHING, () => "Case") },
    ...["task", "dataObject"].map((kind) => ({
      name: `Go's for ${kind}`,
      path: withGoWords(kind),
    })),
  ].map(withModule),
};

const EFFORT = { "awkward shapes": { cases: 3 }, "awkward names": { cases: 1, probeEvery: 8 } };

const tables = generatedModels({ count: 10, tables: "on-chain" }).map(
  ({ path }) => new Module(path),
);

const WRITES = "w:amount/onChain w:text/onChain w:flag/onChain";
const typed = (xml) =>
  xml
    .replace(/(<bpmn:dataObject [^>]*id="amount"[^>]*ub:type=")\w+/, "$1integer")
    .replace(/(<bpmn:dataObject [^>]*id="flag"[^>]*ub:type=")\w+/, "$1boolean");
const hooked = new Module(
  named(
    `par[chain]{ A[p1 onChain ${WRITES}] | B[p2 tracked w:paper/digest] };
     loop[chain]{ R[chain onChain again] }; Z[p2 onChain]`,
    () => undefined,
    typed,
  ),
  `import "errors"
  func (Hooks) OnA(tx Tx, values *AValues) error {
    switch values.Text_ {
    case "refuse": return errors.New("not today")
    case "panic": panic("a bug")
    case "replace": values.Text_ = tx.Sender() + " " + tx.Case().Parties[PartyP2] + " " + tx.Time().Format("2006")
    }
    return nil
  }
  func (Hooks) OnR(tx Tx, values *RValues) error {
    if tx.GetText() == "spin" { values.Outcome = AgainTrue }
    if tx.GetText() == "no outcome" { values.Outcome = 2 }
    return nil
  }`,
);
const timed = new Module(
  modelOf(`A[p1 onChain]; ${frame("f", "PT5S", "B[p2 onChain]")}; Z[p3 onChain]`),
);

const modules = [
  ...Object.values(PLAYED)
    .flat()
    .map(([, it]) => it),
  ...tables,
  hooked,
  timed,
];
const folder = buildPeer(modules);
const peer = new Peer(folder);
after(() => peer.stop());
beforeEach(() => peer.stopClock());

let salts = 0;
const newCase = (module) =>
  new FabricCase(module.interface, toHex(++salts, { size: 16 }), ORGANISATIONS);

/** A new case, and the calls of its steps by their nodes. */
async function opened(module) {
  const [chaincode, instance] = [peer.deploy(module), newCase(module)];
  const receipt = await chaincode.send(instance.opening());
  const call = (node, ...values) => instance.performing(module.step(node), values);
  return { chaincode, instance, receipt, call, id: receipt.told.caseId };
}

/** The call of `hooked`'s task A. */
function writing(call, written) {
  const values = { amount: 0, text: "", flag: false, ...written };
  return call("A", ...hooked.step("A").call.arguments.map(({ value }) => values[value.data]));
}

const [START_B, END_B] = ["start", "end"].map(
  (kind) => hooked.interface.steps.find((it) => it.kind === kind).node,
);
const HASH = "ab".repeat(32);

test("every module passes gofmt and go vet as it is written", () => {
  assert.equal(run("gofmt", ["-l", ...modules.map((it) => it.folder)]), "");
  go(folder, "vet", "./engine", "./models/...");
});

for (const [group, entries] of Object.entries(PLAYED)) {
  test(`the token game: ${group}`, async (t) => {
    const total = { models: entries.length, steps: 0, refused: 0, fired: 0, done: 0 };
    for (const [name, module] of entries) {
      await t.test(name, async () => {
        const tally = await play(module, { cases: 2, ledger: peer, ...EFFORT[group] });
        for (const [what, count] of Object.entries(tally)) total[what] += count;
      });
    }
    t.diagnostic(JSON.stringify(total));
    assert.ok(total.steps > 0 && total.refused > total.steps);
    if (group.endsWith("timers")) assert.ok(total.fired > 5 && total.done > 5);
  });
}

test("random tables decide as they do in Play's evaluator, and so in Solidity", async () => {
  for (const module of tables) {
    const samples = JSON.parse(readFileSync(module.model.replace(/bpmn$/, "json"), "utf8"));
    const [enter, decide] = [module.step("enter"), module.step("decide")];
    for (const { values, outcome } of samples) {
      const { chaincode, call } = await opened(module);
      await chaincode.send(
        call("enter", ...enter.call.arguments.map((it) => values[it.value.data])),
      );
      const [decided] = (await chaincode.send(call("decide"))).events;
      assert.equal(decide.decision.outcomes[decided.args.outcome], outcome, module.model);
    }
  }
});

test("the interface is Solidity's, but for the hooks", () => {
  const hookless = (described) => ({
    ...described,
    steps: described.steps.map((step) => ({ ...step, hook: step.hook?.results })),
  });
  for (const [, module] of PLAYED.examples) {
    assert.deepEqual(hookless(module.interface), hookless(new Project(module.model).interface));
  }
});

test("values come back as they were written, in the views and in the event", async () => {
  const samples = [
    { amount: -(2n ** 63n), text: 'a "b" \\ <&> \0\n\u2028 🚚', flag: true },
    { amount: 2n ** 63n - 1n, text: "x".repeat(100_000), flag: false },
  ];
  for (const written of samples) {
    const { chaincode, call, id } = await opened(hooked);
    await chaincode.send(writing(call, written));
    await chaincode.send(call(START_B));
    const { told } = await chaincode.send(call(END_B, HASH));
    const paper = JSON.stringify({ hash: HASH, writer: "Org1MSP", actor: 1 });
    const texts = {
      amount: `${written.amount}`,
      text: written.text,
      flag: `${written.flag}`,
      paper,
    };
    assert.deepEqual([told.data, told.sequence, told.time], [texts, 4, EPOCH]);
    const views = ["getAmount", "getText", "getFlag", "getPaper"].map((getter) => [getter, id]);
    assert.deepEqual(await chaincode.evaluate(...views), Object.values(texts));
  }
});

test("malformed calls are refused by name", async () => {
  const { chaincode, call, id } = await opened(hooked);
  const [from, good] = [ORGANISATIONS[0], writing(call, {})];
  const c = { salt: "0".repeat(32), parties: ORGANISATIONS.slice(0, 2) };
  const open = (changes) => ({ from, args: ["open", JSON.stringify({ ...c, ...changes })] });
  const notUtf8 = writing(call, { text: "here" }).args.map((it) =>
    it === "here" ? Buffer.of(0xff) : it,
  );
  const bad = [
    ...["", "1.5", "0x10", 2n ** 63n].map((amount) => writing(call, { amount })),
    ...["", "1", "TRUE"].map((flag) => writing(call, { flag })),
    ...["", HASH.toUpperCase(), `${HASH}00`].map((hash) => call(END_B, hash)),
    ...[notUtf8, good.args.slice(0, -1), [...good.args, ""], [], ["nothing"], ["GetName"]].map(
      (args) => ({ from, args }),
    ),
    ...[
      ["status", `0x${id}`],
      ["timerOf", id, "-1"],
      ["open", "{} {}"],
    ].map((args) => ({ from, args })),
    ...[
      { salt: "00" },
      { parties: [from] },
      { parties: [from, "a\nb"] },
      { neutral: from },
      { netural: "x" },
    ].map(open),
  ];
  assert.deepEqual(
    await chaincode.refusals(bad),
    bad.map(() => "BadArgument"),
  );
  const others = [good, open({}), open({ parties: [from, ""] })];
  assert.deepEqual(await chaincode.refusals(others), ["accepted", "accepted", "UnboundActor"]);
});

test("a majority of a case's organisations endorses, and two are too few for timers", async () => {
  const [a, b, c] = ORGANISATIONS;
  const opening = (parties, neutral) => {
    const text = JSON.stringify({ salt: `${++salts}`.padStart(32, "f"), parties, neutral });
    return { from: a, args: ["open", text] };
  };
  for (const [module, parties, neutral, needed, of] of [
    [hooked, [a, b], undefined, 2, [a, b]],
    [hooked, [a, b], NEUTRAL, 2, [NEUTRAL, a, b]],
    [timed, [a, b, c], undefined, 2, [a, b, c]],
    [timed, [a, b, c], NEUTRAL, 3, [NEUTRAL, a, b, c]],
    [timed, [a, a, b], NEUTRAL, 2, [NEUTRAL, a, b]],
  ]) {
    const { policy } = await peer.deploy(module).send(opening(parties, neutral));
    assert.deepEqual(policy, { needed, of: of.map((it) => `${it}.PEER`) });
  }
  assert.equal(await peer.deploy(timed).refusal(opening([a, a, b])), "TooFewEndorsers");
});

test("parallel branches conflict and can be sent again, while cases do not", async () => {
  const [one, other] = [await opened(hooked), await opened(hooked)];
  const calls = [writing(one.call, {}), writing(other.call, {}), one.call(START_B)];
  const codes = [];
  for (const { txId } of await one.chaincode.endorse(calls, true)) {
    codes.push(await peer.ask({ commit: txId }));
  }
  assert.deepEqual(codes, ["VALID", "VALID", "MVCC_READ_CONFLICT"]);
  assert.equal((await one.chaincode.send(calls[2])).told.sequence, 3);
});

test("no timestamp gets a step endorsed late, or a timer fired early", async () => {
  const { chaincode, instance, call } = await opened(timed);
  const stamped = (it, stamps) => stamps.map((seconds) => ({ ...it, stamp: EPOCH + seconds }));
  assert.deepEqual(await chaincode.refusals(stamped(call("A"), [-31, -30, 30, 31])), [
    "ClockSkew",
    "accepted",
    "accepted",
    "ClockSkew",
  ]);
  const { told } = await chaincode.send({ ...call("A"), stamp: EPOCH - 30 });
  assert.equal(told.events.at(-1).due, EPOCH + 5, "a case's time does not go back");

  const calls = [call("B"), instance.firing(NEUTRAL)].flatMap((it) => stamped(it, [4, 5]));
  await peer.setClock(EPOCH + 4);
  assert.deepEqual(await chaincode.refusals(calls), [
    "accepted",
    "VoidRun",
    "NothingDue",
    "NothingDue",
  ]);
  await peer.setClock(EPOCH + 5);
  assert.deepEqual(await chaincode.refusals(calls), [
    "VoidRun",
    "VoidRun",
    "NothingDue",
    "accepted",
  ]);
  const [late, , early] = await chaincode.errors(calls);
  assert.deepEqual([late.frame, early.next], [timed.step("F").number, EPOCH + 5]);
});

test("a hook may refuse, replace, panic or spin, and the chaincode goes on", async () => {
  const { chaincode, call } = await opened(hooked);
  await chaincode.send(call(START_B));
  await chaincode.send(call(END_B, HASH));
  const texts = ["refuse", "panic", "spin", "no outcome"];
  const errors = await chaincode.errors(texts.map((text) => writing(call, { text })));
  assert.deepEqual(
    errors.map(({ error }) => error),
    ["HookRefused", "Panicked", "TooManySteps", "HookRefused"],
  );
  assert.equal(errors[0].message, "not today");
  const { told } = await chaincode.send(writing(call, { text: "replace" }));
  assert.equal(told.data.text, "Org0MSP Org1MSP 2027");
});

test("a case knows its transactions, its model and its chaincode", async () => {
  const { chaincode, instance, receipt, call, id } = await opened(hooked);
  const elsewhere = (await opened(hooked)).receipt.txId;
  const claims = [
    ["1", receipt.txId],
    ["1", elsewhere],
    ["0", receipt.txId],
    ["2", receipt.txId],
  ];
  const answers = await chaincode.evaluate(...claims.map((it) => ["audit:isGenuine", id, ...it]));
  assert.deepEqual(answers, ["true", "false", "false", "false"]);
  const [found] = await chaincode.evaluate(["audit:caseOf", id]);
  assert.equal(idOf(JSON.parse(found)), id);
  const calls = [
    { ...call(START_B), via: "another" },
    { ...instance.firing(NEUTRAL), program: timed.name },
    { from: NEUTRAL, args: ["audit:caseOf", HASH] },
  ];
  assert.deepEqual(await chaincode.refusals(calls), ["IndirectCall", "OtherModel", "UnknownCase"]);
});

test("the program starts only with hooks that fit, which no later run overwrites", () => {
  const module = new Module(modelOf("A[p1 onChain]; Rate[chain onChain w:d/onChain]"));
  const check = () => {
    go(module.folder, "build", "-o", "chaincode", ".");
    return attempt(join(module.folder, "chaincode"), ["check"]);
  };
  go(module.folder, "vet", "./...");
  const misfits = "func (Hooks) OnRenamed(tx Tx) error { return nil }\nfunc (Hooks) OnA() {}\n";
  const edited = module.read("process/hooks.go") + misfits;
  module.write("process/hooks.go", edited);
  const again = tryUnbraid("contract", module.model, "--out", module.folder, "--ledger", "fabric");
  assert.match(again.stderr, /write the hook OnRate /);
  assert.equal(module.read("process/hooks.go"), edited);
  const { status, stderr } = check();
  assert.equal(status, 1);
  assert.match(stderr, /hook OnA .* must be .*\nwrite the hook OnRate .*\nOnRenamed .* no step/);
});

test("the program runs as a service, with TLS or without, and when a peer starts it", async (t) => {
  const model = join(root, "examples/insurance-claim.bpmn");
  const trial = new Project(model, "--ledger", "fabric", "--blank-hooks");
  go(trial.folder, "build", "-o", "chaincode", ".");
  const start = (env, ...args) => {
    const child = spawn(join(trial.folder, "chaincode"), args, { env });
    t.after(() => child.kill());
    return child;
  };
  const { certificate, key } = await peer.ask({ identity: "Chaincode" });
  const files = { CHAINCODE_TLS_CERT: certificate, CHAINCODE_TLS_KEY: key };
  const tls = Object.entries(files).map(([variable, text]) => {
    const file = join(temporaryFolder(), "tls.pem");
    writeFileSync(file, text);
    return [variable, file];
  });
  for (const [name, env, trustedBy] of [
    ["plain", {}],
    ["tls", Object.fromEntries(tls), "Chaincode"],
  ]) {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    const address = `127.0.0.1:${probe.address().port}`;
    await once(probe.close(), "close");
    const child = start({ ...env, CHAINCODE_ID: name, CHAINCODE_SERVER_ADDRESS: address });
    assert.match(`${await once(child.stderr, "data")}`, /serving/);
    await peer.ask({ dial: name, address, trustedBy });
  }
  const address = await peer.ask({ listen: "classic" });
  start(
    { CORE_CHAINCODE_ID_NAME: "classic", CORE_PEER_TLS_ENABLED: "false" },
    `-peer.address=${address}`,
  );

  for (const name of ["plain", "tls", "classic"]) {
    const [chaincode, opening] = [peer.deploy({ ...trial, name }), newCase(trial).opening()];
    const now = Math.floor(Date.now() / 1000);
    assert.equal(await chaincode.refusal({ ...opening, stamp: now - 60 }), "ClockSkew");
    assert.equal((await chaincode.send({ ...opening, stamp: now })).events[0].eventName, "Opened");
  }
});

test("a model with payments is refused, with advice", () => {
  const model = examples().find(({ path }) => pays(path)).path;
  for (const command of [["contract"], ["transform", "--target", "camunda7"]]) {
    const flags = ["--out", temporaryFolder(), "--ledger", "fabric"];
    const { status, stderr } = tryUnbraid(...command, model, ...flags);
    assert.equal(status, 1);
    assert.match(stderr, /makes a payment, and Fabric has no coin: use Ethereum, or remove/);
  }
});
