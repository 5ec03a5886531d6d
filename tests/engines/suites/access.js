// Engines as organisations operate them: with users, permissions, tenants, limits and tokens.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { until } from "../lab/children.js";
import { Gateway, startTokenServer } from "../lab/gateway.js";
import { withNetwork } from "./fixture.js";

/** Has a plain start, a start by a message, and a receive task. */
const MODEL = "A[p1 w:d]; B[p2 r:d w:e]; C[p1 r:e]";

/**
 * Takes a case from its first task to its end.
 * @param {import("../lab/network.js").Network} network
 * @param {string} id
 */
async function finish({ by: { p1, p2 } }, id) {
  await p1.complete(id, "A", { d: `asked in ${id}` });
  assert.equal((await p2.complete(id, "B", { e: `answered in ${id}` })).d, `asked in ${id}`);
  assert.equal((await p1.complete(id, "C")).e, `answered in ${id}`);
  await Promise.all([p1.ended(id), p2.ended(id)]);
}

/**
 * Makes a user with no more permissions than the manual lists.
 * @param {import("../lab/host.js").Engine} engine
 * @param {string} userId
 * @param {string} password
 */
async function addUser(engine, userId, password) {
  const [{ key }] = await engine.get("process-definition");
  await engine.post("user/create", { profile: { id: userId }, credentials: { password } });
  const [DEFINITION, INSTANCE, DEPLOYMENT, GRANT] = [6, 8, 9, 1];
  const ofDefinition = "READ CREATE_INSTANCE READ_INSTANCE UPDATE_INSTANCE READ_HISTORY";
  for (const [resourceType, resourceId, permissions] of [
    [DEFINITION, key, ofDefinition.split(" ")],
    [INSTANCE, "*", ["CREATE"]],
    [DEPLOYMENT, "*", ["CREATE"]],
  ]) {
    const grant = { type: GRANT, userId, resourceType, resourceId, permissions };
    await engine.post("authorization/create", grant);
  }
}

test("an engine with users, permissions, a tenant and a limit on results", (t) =>
  withNetwork(MODEL, async (network) => {
    const { p1, p2 } = network.by;
    const password = "open: sesame";
    const passwordFile = join(network.folder, "password");
    for (const participant of [p1, p2]) {
      const { engine } = participant;
      await addUser(engine, "connector", password);
      await engine.post("tenant/create", { id: "acme" });
      await engine.request("PUT", "tenant/acme/user-members/connector");
      await engine.clear();
      await engine.setAuthorization(true);
      t.after(() => engine.setAuthorization(false));
      participant.configure({ engine: { url: engine.loginUrl, tenant: "acme" } });
    }

    await t.test("says that it wants a login", async () => {
      assert.match(await p1.refusal("deploy-model"), /401 Unauthorized: set engine\.user/);
    });

    p1.configure({ engine: { user: "connector", password_env: "PASSWORD" } });
    p1.env.PASSWORD = password;
    p2.configure({ engine: { user: "connector", password_file: passwordFile } });
    writeFileSync(passwordFile, `${password}\r\n`);

    await t.test("takes a deployment for the tenant, and refuses unbounded queries", async () => {
      assert.match(await p1.command("deploy-model"), /^Deployed/);
      assert.match(await p1.command("deploy-model"), /has this version/);
      await p2.command("deploy-model");
      assert.equal((await p1.engine.get("process-definition"))[0].tenantId, "acme");
      const headers = { authorization: `Basic ${btoa(`connector:${password}`)}` };
      for (const query of ["", "?maxResults=3"]) {
        const answer = await fetch(`${p1.engine.loginUrl}/process-instance${query}`, { headers });
        assert.equal(answer.status, 400);
      }
    });

    await t.test("runs more cases at once than fit on a page", async () => {
      await network.start();
      const ids = await Promise.all(Array.from({ length: 7 }, () => p1.command("start")));
      for (const id of ids) await p1.complete(id, "A", { d: "asked" });
      for (const id of ids) await p2.task(id, "B");
      assert.equal((await p1.command("status")).match(/running/g)?.length, ids.length);
      // Whichever instance is on the last page gets its message while all others still wait.
      const waiting = await until("all wait for their answer", async () => {
        const found = await p1.engine.get("event-subscription");
        return found.length === ids.length && found;
      });
      for (const { processInstanceId } of waiting.reverse()) {
        const { businessKey: id } = await p1.engine.get(`process-instance/${processInstanceId}`);
        await p2.complete(id, "B", { e: "answered" });
        await p1.complete(id, "C");
        await p2.ended(id);
      }
      assert.doesNotMatch(p1.log + p2.log, /WARN|ERROR/);
    });

    await t.test("lets the connector raise and show an incident", async () => {
      const id = await p1.command("start");
      await p1.complete(id, "A");
      await p1.incident();
      assert.match(await p1.command("status", id), /incident: the variable d is not set/);
    });

    await t.test("gets on once a wrong password is corrected in its file", async () => {
      const id = await p1.command("start");
      // The engine locks a user out for some seconds after each wrong password.
      writeFileSync(passwordFile, "open: barley");
      await p2.connector.prints(/401 Unauthorized: engine\.user or its password is wrong/);
      await p2.engine.post("user/connector/unlock");
      writeFileSync(passwordFile, password);
      await finish(network, id);
      assert.doesNotMatch(p1.log + p2.log, /sesame|barley/);
    });
  }));

test("two tenants run one model on the same engines", () => {
  const of = (/** @type {string} */ tenant) => ({ settings: { engine: { tenant } } });
  /** @param {import("../lab/network.js").Network[]} networks */
  const run = async (...networks) => {
    await Promise.all(networks.map((network) => network.start()));
    for (const { by } of networks) await by.p1.command("start");
    for (const [position, network] of networks.entries()) {
      const { p1, p2 } = network.by;
      const id = await p1.command("start");
      await finish(network, id);
      for (const participant of [p1, p2]) {
        assert.equal((await participant.ended(id)).tenantId, ["north", "south"][position]);
        assert.doesNotMatch(participant.log, /WARN|ERROR/);
      }
    }
    const { p1 } = networks[0].by;
    await p1.restart({ engine: { tenant: undefined } });
    assert.match(p1.log, /without engine\.tenant, this connector takes the tasks of every tenant/);
  };
  return withNetwork(
    MODEL,
    (north) => withNetwork(MODEL, (south) => run(north, south), of("south")),
    of("north"),
  );
});

test("an engine behind a gateway that wants a bearer token", () =>
  withNetwork(MODEL, async (network) => {
    const { p1, p2 } = network.by;
    const tokenFile = join(network.folder, "token");
    let valid = "sesame-1";
    const fixed = await Gateway.before(p1.engine, (token) => token === "sesame-0");
    const rotating = await Gateway.before(p2.engine, (token) => token === valid);
    p1.configure({ engine: { url: fixed.url, token_env: "TOKEN" } });
    p2.configure({ engine: { url: rotating.url, token_file: tokenFile } });
    p1.env.TOKEN = "barley";
    assert.match(await p1.refusal("deploy-model"), /401 Unauthorized: the token is wrong/);
    p1.env.TOKEN = "sesame-0";
    writeFileSync(tokenFile, `${valid}\n`);
    await network.start();
    await finish(network, await p1.command("start"));

    valid = "sesame-2";
    await p2.connector.prints(/the token is wrong or has expired/);
    writeFileSync(tokenFile, valid);
    await finish(network, await p1.command("start"));
    assert.doesNotMatch(p1.log + p2.log, /sesame/);
  }));

test("an engine behind a gateway that wants tokens of OAuth 2", (t) =>
  withNetwork(MODEL, async (network) => {
    const { p1, p2 } = network.by;
    const secret = "open sesame: 100% + more";
    const clients = [
      {
        client_id: "a:1",
        client_secret: secret,
        token_endpoint_auth_method: "client_secret_basic",
      },
      { client_id: "b&2", client_secret: secret, token_endpoint_auth_method: "client_secret_post" },
    ];
    const tokens = await startTokenServer(clients);
    const gateways = [];
    for (const [position, participant] of [p1, p2].entries()) {
      const gateway = await Gateway.before(participant.engine, tokens.isValid);
      gateways.push(gateway);
      participant.env.SECRET = secret;
      participant.configure({
        engine: {
          url: gateway.url,
          "oauth2.token_url": tokens.url,
          "oauth2.client_id": clients[position].client_id,
          "oauth2.client_secret_env": "SECRET",
          "oauth2.client_authentication": participant === p2 ? "post" : undefined,
          "oauth2.scope": "engine",
        },
      });
    }
    const [first] = gateways;

    await t.test("names a wrong secret", async () => {
      p1.env.SECRET = "barley";
      assert.match(await p1.refusal("deploy-model"), /token server answers 401 .*: invalid_client/);
      p1.env.SECRET = secret;
    });

    await t.test("gets one token for all its requests", async () => {
      await network.start();
      await finish(network, await p1.command("start"));
      assert.equal(tokens.issued.length, 2);
    });

    await t.test("replaces a token that is refused, without a warning", async () => {
      await tokens.revoke([...first.admitted][0]);
      await finish(network, await p1.command("start"));
      assert.ok(first.refusals > 0);
      assert.equal(tokens.issued.length, 3);
      assert.doesNotMatch(p1.log + p2.log, /WARN|ERROR/);
    });

    await t.test("replaces a token that is about to expire, although none is refused", async () => {
      tokens.lifeSeconds = 2;
      const lenient = await Gateway.before(p1.engine, (token) => tokens.issued.includes(token));
      await p1.restart({ engine: { url: lenient.url } });
      await until("a third token is used", () => lenient.admitted.size >= 3);
      assert.equal(lenient.refusals, 0);
    });

    await t.test("has logged neither secret nor token", () => {
      for (const it of ["sesame", ...tokens.issued]) assert.ok(!(p1.log + p2.log).includes(it));
    });
  }));
