import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import { concat, keccak256, stringToHex, toHex } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { until } from "../lab/children.js";
import { post, signed, Tap } from "../lab/tap.js";
import { withNetwork } from "./fixture.js";

const stranger = privateKeyToAccount(generatePrivateKey());
const word = () => toHex(randomBytes(32));

/**
 * @param {Promise<import("../lab/tap.js").PeerAnswer>} answer
 * @param {string} code
 */
async function refused(answer, code) {
  const { status, json } = await answer;
  assert.deepEqual(Object.keys(json).sort(), ["code", "message"], "a refusal holds nothing else");
  assert.equal(json.code, code, json.message);
  assert.ok(status >= 400);
}

test("messages", (t) =>
  withNetwork("A[p1 tracked]; B[p1 w:d]; C[p2 r:d]; D[p3 tracked]", async (network) => {
    const { p1, p2, p3 } = (await network.start()).by;
    const tap = await Tap.before(p2);
    tap.blocks = () => true;
    const id = await p1.command("start");
    await p1.complete(id, "A");
    await p1.complete(id, "B", { d: "the genuine value" });
    const genuine = await tap.first();
    const envelope = JSON.parse(genuine.body);
    const other = { content: { value: "another value" } };
    /** @type {(account: import("viem").LocalAccount, changes?: object) => Promise<any>} */
    const send = async (account, changes) =>
      tap.send(await signed(account, genuine.path, { ...envelope, ...other, ...changes }));

    await t.test("a forged message is refused", async () => {
      await refused(tap.send({ ...genuine, signature: "" }), "forged");
      await refused(
        tap.send({ ...genuine, body: genuine.body.replace("genuine", "altered") }),
        "forged",
      );
      await refused(send(stranger), "forged");
      await refused(send(p3.account), "forged");
      await refused(send(p3.account, { from: "p3" }), "wrong-step");
      const forDigests = await signed(p1.account, "/v1/digests", envelope);
      await refused(tap.send({ ...forDigests, path: genuine.path }), "forged");
    });

    await t.test("a message counts for one contract, case, step, round and receiver", async () => {
      const contract = `eip155:31337:${stranger.address.toLowerCase()}`;
      for (const scope of [{ contract }, { model: "0".repeat(16) }, { parties: word() }]) {
        await refused(send(p1.account, { scope: { ...envelope.scope, ...scope } }), "other-scope");
      }
      await refused(send(p1.account, { case: word() }), "unknown-case");
      await refused(send(p1.account, { step: "B" }), "wrong-step");
      for (const round of [0, 2]) await refused(send(p1.account, { round }), "wrong-step");
      await refused(post(p3.door.target, genuine), "wrong-step");
    });

    await t.test("a request of the wrong form or size is refused", async () => {
      await refused(send(p1.account, { content: { value: 7 } }), "malformed");
      await refused(tap.send(await signed(p1.account, genuine.path, [])), "malformed");
      await refused(tap.send({ ...genuine, path: "/v2/messages" }), "not-found");
      assert.equal(await tap.announce(genuine.path, 2 ** 21), 413);
    });

    await t.test("a replayed message is refused, also after a restart", async () => {
      assert.deepEqual(await p2.engine.get("history/process-instance"), []);
      tap.blocks = () => false;
      await p2.task(id, "C");
      await refused(tap.send(genuine), "replayed");
      await refused(send(p1.account), "conflict");
      await p2.restart();
      await refused(post(p2.door.target, genuine), "replayed");
    });

    await t.test("only the genuine message had an effect", async () => {
      assert.equal((await p2.complete(id, "C")).d, "the genuine value");
      await p3.complete(id, "D");
      await Promise.all([p1, p2, p3].map((participant) => participant.ended(id)));
      assert.equal((await p2.engine.get("history/process-instance")).length, 1);
    });

    await t.test("a case with a stranger among its parties is not joined", async () => {
      const parties = [p1.account.address, stranger.address, p3.account.address];
      await network.sendAs(p1, "open", [toHex(randomBytes(16)), ...parties]);
      const later = await p1.command("start");
      const opened = (await network.events()).filter(({ eventName }) => eventName === "Opened");
      assert.equal(opened.length, 3);
      for (const participant of [p1, p3]) {
        assert.deepEqual(await participant.joined(later), [id, later]);
      }
    });
  }));

const DIGESTS = `W[p1 tracked w:d/digest w:e/digest]; V[p1 tracked w:d];
  loop[chain]{ G[p2]; R[p2 tracked r:d]; A[p2 again] }; Z[p3 tracked]`;

test("digests", (t) =>
  withNetwork(DIGESTS, async (network) => {
    const { p1, p2, p3 } = (await network.start()).by;
    const tap = await Tap.before(p1);
    const values = {
      first: "a price of 4200",
      latest: "a price of 3900",
      unread: "a margin of 12",
    };
    /** @type {(id: string, object?: string) => Promise<`0x${string}`>} */
    const hashOf = async (id, object = "d") => {
      const { getter } =
        network.contract?.interface.objects.find((/** @type {any} */ it) => it.id === object) ?? {};
      return Object.values(await network.view(getter, id))[0];
    };
    const write = async () => {
      const id = await p1.command("start");
      await p1.complete(id, "W", { d: values.first, e: values.unread });
      await p1.task(id, "V");
      const stale = await hashOf(id);
      await p1.complete(id, "V", { d: values.latest });
      await Promise.all([p1.ended(id), p2.task(id, "G")]);
      return { id, stale, hash: await hashOf(id) };
    };
    const [{ id, stale, hash }, waiting] = await Promise.all([write(), write()]);

    await t.test("a tampered value raises an incident, and does not reach the task", async () => {
      tap.alter = (digest) => ({ ...digest, value: "a price of 1" });
      await p2.complete(id, "G");
      const incident = await p2.incident();
      assert.match(incident.incidentMessage, /the value of d from p1 does not match its hash/);
      assert.deepEqual(await p2.engine.get("history/variable-instance?variableName=d"), []);
      tap.alter = (digest) => digest;
      await p2.retry(incident);
      assert.equal((await p2.variables((await p2.task(id, "R")).id)).d, values.latest);
    });

    const genuine = await tap.first();
    const envelope = JSON.parse(genuine.body);
    /** @type {(account: import("viem").LocalAccount, changes?: object, content?: object) => Promise<any>} */
    const ask = async (account, changes, content) => {
      const block = Number(await network.lab.rpc("eth_blockNumber"));
      const fresh = {
        ...envelope.content,
        nonce: word(),
        time: Math.floor(Date.now() / 1000),
        ...content,
      };
      const request = await signed(account, genuine.path, {
        ...envelope,
        block,
        ...changes,
        content: fresh,
      });
      const answer = await tap.send(request);
      return answer.json.code === "not-yet" ? ask(account, changes, content) : answer;
    };

    await t.test(
      "the open task gets the value, although its writer's process has ended",
      async () => {
        const { json } = await ask(p2.account);
        assert.equal(json.value, values.latest);
        assert.equal(keccak256(concat([json.salt, stringToHex(json.value)])), hash);
      },
    );

    await t.test("a request before the start is refused", async () => {
      await refused(ask(p2.account, { case: waiting.id }, { hash: waiting.hash }), "not-open");
      await refused(ask(p2.account, { round: 2 }), "not-open");
    });

    await t.test("a request by another actor is refused", async () => {
      await refused(ask(stranger), "forged");
      await refused(ask(p3.account), "forged");
      await refused(ask(p3.account, { from: "p3" }), "wrong-step");
    });

    await t.test("a replayed or old request is refused", async () => {
      await refused(tap.send(genuine), "replayed");
      await refused(ask(p2.account, {}, { time: envelope.content.time - 3600 }), "expired");
    });

    await t.test("an earlier value, and one that the task does not read, are refused", async () => {
      await refused(ask(p2.account, {}, { hash: stale }), "stale");
      const unread = await hashOf(id, "e");
      await refused(ask(p2.account, {}, { hash: unread }), "stale");
      await refused(ask(p2.account, {}, { object: "e", hash: unread }), "wrong-step");
    });

    await t.test(
      "a request after the end is refused, also while the next round is open",
      async () => {
        await p2.complete(id, "R");
        await p2.task(id, "A");
        await refused(ask(p2.account), "not-open");
        await p2.complete(id, "A", { again_outcome: "true" });
        await p2.complete(id, "G");
        await p2.task(id, "R");
        await refused(ask(p2.account), "not-open");
        assert.equal((await ask(p2.account, { round: 2 })).json.value, values.latest);
      },
    );

    await t.test(
      "no transaction or log holds a value, and equal values have different hashes",
      async () => {
        assert.notEqual(hash, waiting.hash);
        const sent = (await network.transactions()).map(({ input }) => input).join();
        assert.ok(sent.includes(hash.slice(2)));
        for (const value of Object.values(values)) {
          assert.ok(!sent.includes(stringToHex(value).slice(2)), value);
          assert.ok(
            !sent.includes(keccak256(stringToHex(value)).slice(2)),
            `the bare hash of ${value}`,
          );
          assert.ok([p1, p2, p3].every(({ log }) => !log.includes(value)));
        }
      },
    );
  }));

test("a writer cannot pass the reader's own secret off as its value by copying the hash", () =>
  withNetwork(
    "W[p1 tracked w:a/digest]; V[p2 tracked w:b/digest]; R[p1 tracked r:b]",
    async (network) => {
      const { p1, p2 } = (await network.start()).by;
      const id = await p1.command("start");
      await p1.complete(id, "W", { a: "a sealed bid" });
      await p2.task(id, "V");
      const [hash] = Object.values(await network.view("getA", id));
      await network.sendAs(p2, "endV", await network.caseArgument(id), hash);
      assert.match((await p1.incident()).incidentMessage, /^p2 refuses: it did not write this/);
      assert.deepEqual(await p1.engine.get("history/variable-instance?variableName=b"), []);
    },
  ));

test("a round that has ended is not opened again by an unconfirmed start of the next", () =>
  withNetwork(
    "W[p1 tracked w:d/digest]; loop[chain]{ R[p2 tracked r:d]; A[p2 onChain again] }",
    async (network) => {
      const { p1, p2 } = (await network.start()).by;
      const tap = await Tap.before(p1);
      const id = await p1.command("start");
      await p1.complete(id, "W", { d: "a secret" });
      await p2.complete(id, "R");
      await p2.task(id, "A_form");
      const { path, body } = await tap.first();
      const envelope = JSON.parse(body);
      envelope.block = Number(await network.lab.rpc("eth_blockNumber"));
      const ask = async () => {
        const content = { ...envelope.content, nonce: word() };
        return post(p1.door.target, await signed(p2.account, path, { ...envelope, content }));
      };
      await p1.restart();
      await until("p1 has read the end", async () => (await ask()).json.code === "not-open");

      await p1.restart({ chain: { confirmations: 5 } });
      const argument = await network.caseArgument(id);
      await network.sendAs(p2, "a", argument, 1);
      await network.sendAs(p2, "startR", argument);
      await refused(ask(), "not-open");
    },
  ));
