import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";
import { Child, until } from "../../engines/lab/children.js";
import { binary, root } from "../../support/index.js";
import { Verdict } from "../lab/client.js";
import { succeed } from "../lab/consortium.js";
import { stepsOf } from "../lab/installation.js";
import { showClaim } from "../lab/play.js";
import { CHANNEL } from "../lab/settings.js";
import { withNetwork } from "./fixture.js";

test("the insurance claim", (t) =>
  withNetwork(join(root, "examples/insurance-claim.bpmn"), async (network) => {
    const { by, peerOf, client, chaincode } = network;

    await t.test("a party's README configures its connector", async () => {
      const folder = join(network.folder, "parties/holder");
      for (const { actor, account } of network.participants) {
        writeFileSync(join(folder, `${actor}.address`), account.address);
        writeFileSync(join(folder, `${actor}.msp`), peerOf[actor].msp);
      }
      const { peer, certificate, msp, identity, private_key } = peerOf.holder.connection;
      const env = {
        ...by.holder.env,
        ...{ PATH: `${dirname(binary)}${delimiter}${process.env.PATH}`, CHANNEL, NAME: chaincode },
        ...{ ENGINE: `${by.holder.settings.engine.url}`, PEER: peer, PEER_CA: certificate },
        ...{ MSP: msp, IDENTITY: identity, IDENTITY_KEY: private_key, NEUTRAL: "" },
      };
      const steps = stepsOf(readFileSync(join(folder, "README.md"), "utf8"));
      await succeed(["sh", "-ec", steps["Configure your connector"]], env, folder);
      await succeed([binary, "connect", "set", "listen.address=127.0.0.1:0"], env, folder);
      const connector = new Child(binary, ["connect", "run"], env, folder);
      await connector.prints(/is listening/).finally(() => connector.stop());
    });

    await t.test("a mistake in the configuration is named", async () => {
      const right = { ...by.holder.settings.fabric };
      const foreign = peerOf.insurer.connection;
      /** @type {[Record<string, string>, RegExp][]} */
      const mistakes = [
        [{ channel: "" }, /fabric\.channel is missing/],
        [{ channel: "other" }, /check fabric\.channel/],
        [{ chaincode: "other" }, /check fabric\.chaincode/],
        [{ msp: foreign.msp }, /check .*fabric\.msp/],
        [{ private_key: foreign.private_key }, /does not hold the key of fabric\.identity/],
        [{ identity: foreign.private_key }, /fabric\.identity: .* holds no PEM certificate/],
      ];
      for (const [fabric, message] of mistakes) {
        by.holder.configure({ fabric: { ...right, ...fabric } });
        assert.match(await by.holder.refusal("run"), message);
      }

      by.holder.configure({ fabric: { ...right, certificate: foreign.certificate } });
      const distrustful = by.holder.spawn("run");
      await distrustful.prints(/cannot reach the Fabric peer: invalid peer certificate/);
      await distrustful.stop();

      by.holder.configure({ fabric: right });
      assert.match(await by.holder.refusal("deploy-contract", "."), /install the chaincode/);
    });

    await t.test("the demo plays a case to its end", async () => {
      /** @type {string[]} */
      const lines = [];
      await showClaim(await network.start(), (line) => lines.push(line));
      const said = lines.join("\n");
      assert.match(said, /Route the claim: survey/);
      assert.match(said, /reads evidence = "Six photos/);
      assert.match(said, /Here: ended\. On the chain: ended\./);
    });

    await t.test("one party cannot endorse alone", async () => {
      const [own, other] = [peerOf.holder.msp, peerOf.insurer.msp];
      /** @type {(call: string[], endorsers: string[]) => Promise<number>} */
      const commit = async (call, endorsers) =>
        client.commit(await client.endorse(chaincode, call, endorsers));
      const opening = network.foreignOpening(own);
      assert.equal(await commit(opening, [own]), Verdict.tooFewEndorsements);
      assert.equal(await commit(opening, [own, other]), Verdict.valid);

      const caseId = await client.evaluate(chaincode, ["caseIdOf", opening[1]]);
      const [first] = JSON.parse(await network.view("enabledSteps", caseId));
      const step = [network.contract?.interface.steps[first].call.function, caseId];
      assert.equal(await commit(step, [own]), Verdict.tooFewEndorsements);
      assert.equal(await network.view("enabledSteps", caseId), `[${first}]`);
      const endorsed = await until("the other peer has the case too", () =>
        client.endorse(chaincode, step, [own, other]).catch(() => undefined),
      );
      assert.equal(await client.commit(endorsed), Verdict.valid);

      // That case binds the same organisations to other actors.
      assert.equal(JSON.parse(await by.holder.command("status", "--format=json")).length, 1);
    });
  }));
