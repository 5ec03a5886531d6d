import assert from "node:assert/strict";
import { createCipheriv, randomBytes, randomUUID, scryptSync } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { keccak256, parseEther, toBytes, toHex } from "viem";
import { root, run } from "../../support/index.js";
import { until } from "../lab/children.js";
import { Tap } from "../lab/tap.js";
import { withNetwork } from "./fixture.js";

/**
 * A key as the Web3 Secret Storage format has it, cheap to open.
 * @param {`0x${string}`} key
 * @param {string} password
 */
function keystore(key, password) {
  const [salt, iv] = [randomBytes(32), randomBytes(16)];
  const derived = scryptSync(password, salt, 32, { N: 16, r: 8, p: 1 });
  const ciphertext = createCipheriv("aes-128-ctr", derived.subarray(0, 16), iv).update(
    toBytes(key),
  );
  const crypto = {
    cipher: "aes-128-ctr",
    cipherparams: { iv: iv.toString("hex") },
    ciphertext: ciphertext.toString("hex"),
    kdf: "scrypt",
    kdfparams: { dklen: 32, n: 16, r: 8, p: 1, salt: salt.toString("hex") },
    mac: keccak256(Buffer.concat([derived.subarray(16), ciphertext])).slice(2),
  };
  return JSON.stringify({ version: 3, id: randomUUID(), crypto });
}

/**
 * Writes a self-signed certificate for loopback, as the manual does.
 * @param {string} stem
 */
function certify(stem) {
  const [certificate, key] = [`${stem}.pem`, `${stem}.key`];
  run("openssl", [
    ...["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"],
    ...["-subj", "/CN=connector", "-addext", "subjectAltName=IP:127.0.0.1"],
    ...["-addext", "basicConstraints=critical,CA:FALSE", "-out", certificate, "-keyout", key],
  ]);
  return { certificate, private_key: key };
}

test("a model with nothing on the chain", (t) =>
  withNetwork("A[p1 w:d]; B[p2 r:d]", async (network) => {
    const { p1, p2 } = network.by;

    await t.test("has no node in its configuration", () => {
      assert.ok(!existsSync(join(network.folder, "chain.bpmn")));
      assert.doesNotMatch(readFileSync(p1.config, "utf8"), /\[chain\]|node/);
    });

    await t.test("takes its key from a keystore", async () => {
      writeFileSync(join(network.folder, "key.json"), keystore(p1.key, "open sesame"));
      p1.configure({ key: { env: undefined, keystore: "../key.json", password_env: "PASSWORD" } });
      p1.env = { PASSWORD: "open barley" };
      assert.match(await p1.refusal("address"), /the password is wrong/);
      p1.env = { PASSWORD: "open sesame" };
      assert.equal(await p1.command("address"), p1.account.address);
    });

    await t.test("says what is missing before a case can start", async () => {
      assert.match(await p1.refusal("start"), /the connector is not running/);
      assert.match(await p2.refusal("start"), /only p1 starts cases/);
      assert.match(await p1.command("deploy-model"), /has this version of \S+ already/);
    });

    const [own, foreign] = ["own", "foreign"].map((name) => certify(join(network.folder, name)));
    p2.configure({ listen: own });
    p1.configure({
      "peers.p2": { url: `https://127.0.0.1:${p2.door.port}`, certificate: foreign.certificate },
    });
    await network.start();
    const id = await p1.command("start", "--reference", "order 17");

    await t.test("runs one connector on a database, and one case for a reference", async () => {
      assert.match(await p1.refusal("run"), /another connector is running/);
      assert.equal(await p1.command("start", "--reference", "order 17"), id);
      assert.equal(await p1.command("status"), `${id}  running      order 17`);
      assert.match(
        await p1.command("status", "order 17"),
        /Here: running\.\n {2}p1 waits for a person: A$/,
      );
    });

    await t.test("raises an incident for a missing value, and goes on once it is set", async () => {
      await p1.complete(id, "A");
      const incident = await p1.incident();
      assert.equal(incident.incidentMessage, "the variable d is not set");
      assert.match(
        await p1.command("status", id.slice(0, 10)),
        /incident: the variable d is not set/,
      );
      await p1.retry(incident, { d: Buffer.from("long ".repeat(2000)) });
    });

    await t.test("speaks TLS, and only to the certificate that it trusts", async () => {
      const distrust = /p1 waits for p2: .*\n.*cannot reach p2: invalid peer certificate/;
      await until("p1 distrusts p2", async () => distrust.test(await p1.command("status", id)));
      assert.deepEqual(await p2.engine.get("history/process-instance"), []);
      await p1.restart({ "peers.p2": { certificate: own.certificate } });
      assert.equal((await p2.complete(id, "B")).d, "long ".repeat(2000));
      await Promise.all([p1.ended(id), p2.ended(id)]);
    });

    await t.test("stops on SIGTERM, and has logged neither key nor password", async () => {
      for (const { connector } of [p1, p2])
        assert.equal((await connector.stop("SIGTERM")).status, 0);
      for (const secret of [p1.key.slice(2), p2.key.slice(2), "sesame"]) {
        assert.ok(!(p1.log + p2.log).includes(secret));
      }
    });

    await t.test("keeps its cases from other settings", async () => {
      p2.configure({ "peers.p1": { address: `0x${"1".repeat(40)}` } });
      assert.match(await p2.refusal("run"), /holds cases of another set of parties/);
    });
  }));

test("a model with a contract", (t) =>
  withNetwork("A[p1 tracked]; B[p2 tracked]", async (network) => {
    const { lab } = network;
    const { p1, p2 } = network.by;
    /** @param {import("../lab/participant.js").Participant} participant */
    const sent = async ({ account }) =>
      Number(await lab.rpc("eth_getTransactionCount", account.address, "latest"));
    /** @param {number} blocks */
    const mine = (blocks) => lab.rpc("anvil_mine", toHex(blocks));

    await t.test("deploys it from its sources", async () => {
      const solc = join(root, "tests/node_modules/solc/solc.js");
      const printed = await p1.command(
        "deploy-contract",
        join(network.folder, "contract"),
        "--solc",
        solc,
      );
      const [, address] = /^contract = "(0x\w{40})"\nfrom_block = \d+$/.exec(printed) ?? [];
      assert.notEqual(await lab.rpc("eth_getCode", address, "latest"), "0x");
    });

    await t.test("does not run against an address without it", async () => {
      p2.configure({ chain: { contract: p1.account.address } });
      assert.match(await p2.refusal("run"), /has no contract of Unbraid/);
      p2.configure({ chain: { contract: network.contract?.address } });
    });

    await lab.rpc("anvil_setBalance", p2.account.address, "0x0");
    await network.start();
    const id = await p1.command("start");
    await p1.task(id, "A");

    await t.test("shows whom the chain waits for", async () => {
      await p2.joined(id);
      const { local, chain, waits } = await p2.status(id);
      assert.deepEqual([local, chain], ["notStarted", "running"]);
      const pairs = waits.map((/** @type {any} */ wait) => `${wait.who} < ${wait.waitsFor}`);
      assert.deepEqual(pairs, ["p2 < the chain", "The chain < p1"]);
    });

    await t.test("raises an incident if the account cannot pay", async () => {
      await p1.complete(id, "A");
      assert.match(
        (await p2.incident()).incidentMessage,
        /needs up to [\d.]+ ether, and 0x\w+ has 0 ether/,
      );
      await lab.rpc("anvil_setBalance", p2.account.address, toHex(parseEther("1")));
    });

    await t.test(
      "waits for confirmations, and repeats a transaction whose block is taken back",
      async () => {
        await p1.kill();
        await mine(2);
        await p2.restart({ chain: { confirmations: 3, resend_seconds: 1 } });
        const before = await lab.rpc("evm_snapshot");
        await p2.retry(await p2.incident());
        await until("the start is mined", async () => (await sent(p2)) === 1);
        await lab.rpc("evm_revert", before);
        await until("the start is mined again", async () => (await sent(p2)) === 1);
        assert.deepEqual(await p2.engine.get("task"), []);
        await mine(2);
        await p2.task(id, "B");
        assert.equal(await sent(p2), 1);
      },
    );

    await t.test("stops if a confirmed block is taken back", async () => {
      await p2.restart({ chain: { confirmations: 1 } });
      const before = await lab.rpc("evm_snapshot");
      await p2.complete(id, "B");
      await p2.ended(id);
      await lab.rpc("evm_revert", before);
      await mine(5);
      await p2.connector.prints(/counted as confirmed, and the node's chain no longer has it/);
      assert.equal((await p2.connector.ended).status, 1);
    });
  }));

test("a message that its receiver refuses is an incident, until the configuration is mended", () =>
  withNetwork("A[p1]; B[p2]; C[p1]", async (network) => {
    const { p1, p2 } = network.by;
    p2.configure({ "peers.p1": { address: p2.account.address } });
    await network.start();
    const id = await p1.command("start");
    await p1.complete(id, "A");
    assert.match((await p1.incident()).incidentMessage, /^p2 refuses: the signature is not by/);
    await p2.restart({ "peers.p1": { address: p1.account.address } });
    await p1.restart();
    await p2.task(id, "B");
    await until("the incident is gone", async () => (await p1.engine.get("incident")).length === 0);
  }));

test("a message that a proxy turns away holds up no other case", () =>
  withNetwork("A[p1]; B[p2]", async (network) => {
    const { p1, p2 } = (await network.start()).by;
    const [first, second] = [await p1.command("start"), await p1.command("start")];
    const tap = await Tap.before(p2);
    tap.blocks = ({ body }) => body.includes(first);
    await p1.complete(first, "A");
    await tap.first();
    await p1.complete(second, "A");
    await p2.task(second, "B");
    assert.match(await p1.command("status", first), /answers 502/);
    tap.blocks = () => false;
    await p2.task(first, "B");
  }));

test("the procurement example", (t) =>
  withNetwork(join(root, "examples/procurement.bpmn"), async (network) => {
    const { buyer, supplier } = (await network.start()).by;

    const id = await buyer.command("start");

    await t.test("raises an incident if a hook refuses a value", async () => {
      await buyer.complete(id, "Specify", { specification: "bolts" });
      await supplier.complete(id, "Quote", { price: -1 });
      const incident = await supplier.incident();
      assert.match(incident.incidentMessage, /^the contract refuses the step: a hook's error 0x/);
      await supplier.retry(incident, { price: 2_000_000_000 });
    });

    await t.test("pays no more than the configuration allows", async () => {
      await buyer.complete(id, "Judge", { renegotiate_outcome: "false" });
      await buyer.complete(id, "Commit_form", { deposit: 0 });
      const incident = await buyer.incident();
      assert.equal(
        incident.incidentMessage,
        "the step asks for 2 ether, and chain.max_payment allows 1 ether",
      );
      await buyer.restart({ chain: { max_payment: "2 ether" } });
      await buyer.retry(incident);
      await buyer.task(id, "Address");
      assert.equal(await network.view("getDeposit", id), 2_000_000_000n);
    });
  }));
