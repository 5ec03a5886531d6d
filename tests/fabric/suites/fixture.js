import { startEngines } from "../../engines/lab/host.js";
import { using } from "../../engines/suites/fixture.js";
import { generatedModels } from "../../support/index.js";
import { Consortium } from "../lab/consortium.js";
import { FabricNetwork } from "../lab/network.js";

/** Each reaches its peer in another way. */
const start = () =>
  Promise.all([
    Consortium.start({
      One: {},
      Two: { wantsClientCertificates: true },
      Three: { clientKeys: "ed25519" },
    }),
    startEngines(3),
  ]);

/** @type {ReturnType<typeof start> | undefined} */
let shared;

export async function stopLab() {
  await Promise.all(((await shared) ?? []).map((part) => part.stop()));
}

/**
 * Installs and deploys a model for the length of one test.
 * @param {string} model A file, or the test kit's notation.
 * @param {(network: FabricNetwork) => Promise<void>} body Starts the connectors that it wants.
 * @param {import("../../engines/lab/network.js").Options} [options]
 */
export async function withNetwork(model, body, options) {
  const path = model.endsWith(".bpmn") ? model : generatedModels({ notation: model })[0].path;
  const [consortium, host] = await (shared ??= start());
  // An earlier test may have failed while one was switched off.
  await Promise.all(consortium.members.filter((it) => !it.isRunning).map((it) => it.start()));
  const network = new FabricNetwork(consortium, host, path);
  await using(network, async () => body(await network.deploy(options)));
}
