import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Child } from "../../engines/lab/children.js";
import { goEnvironment, temporaryFolder } from "../../support/index.js";
import { succeed } from "./consortium.js";
import { freePort } from "./members.js";
import { CHANNEL, loopback } from "./settings.js";

/**
 * The commands of each numbered section of a README, by its title.
 * @param {string} readme
 * @returns {Record<string, string>}
 */
export function stepsOf(readme) {
  const sections = readme.matchAll(/^#+ \d+\. (.+)\n[^]*?^```sh\n([^]*?)^```/gm);
  return Object.fromEntries([...sections].map(([, title, commands]) => [title, commands]));
}

/**
 * Installs a chaincode for every organisation, by the commands of its README as they stand.
 * Returns its servers, one for each peer.
 * @param {import("./consortium.js").Consortium} consortium
 * @param {string} module The chaincode's folder.
 * @param {string} name
 */
export async function install({ orderer, peers }, module, name) {
  const readme = readFileSync(join(module, "README.md"), "utf8");
  const steps = stepsOf(readme);
  assert.deepEqual(Object.keys(steps), ["Build", "Install", "Run", "Approve", "Commit", "Check"]);
  const shared = {
    CHANNEL,
    NAME: name,
    ORDERER: orderer.address,
    ORDERER_CA: orderer.tls.authority,
    ENDORSERS: peers
      .map(({ address, tls }) => `--peerAddresses ${address} --tlsRootCertFiles ${tls.authority}`)
      .join(" "),
  };

  // All would build the same program.
  await succeed(["sh", "-ec", steps.Build], goEnvironment(), module);
  const administrators = await Promise.all(
    peers.map(async (peer) => {
      const folder = temporaryFolder();
      cpSync(module, folder, { recursive: true });
      const env = { ...peer.administration, ...shared, ADDRESS: loopback(await freePort()) };
      return {
        take: (/** @type {string} */ step) => succeed(["sh", "-ec", steps[step]], env, folder),
        // Without `exec`, stopping the shell would leave the server running.
        serve: () => new Child("sh", ["-ec", `exec env ${steps.Run}`], env, folder),
      };
    }),
  );
  await Promise.all(administrators.map(({ take }) => take("Install")));
  const servers = administrators.map(({ serve }) => serve());
  try {
    await Promise.all(administrators.map(({ take }) => take("Approve")));
    await administrators[0].take("Commit");
    for (const printed of await Promise.all(administrators.map(({ take }) => take("Check")))) {
      assert.ok(readme.includes(`must print \`${printed.trim()}\``), printed);
    }
  } catch (error) {
    await Promise.all(servers.map((server) => server.stop()));
    throw error;
  }
  return servers;
}
