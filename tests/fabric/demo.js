// Runs an insurance claim on a Fabric network on loopback, and says who does what.
import { join } from "node:path";
import { engineName, startEngines } from "../engines/lab/host.js";
import { root } from "../support/index.js";
import { Consortium } from "./lab/consortium.js";
import { FabricNetwork } from "./lab/network.js";
import { showClaim } from "./lab/play.js";
import { fabricPrograms } from "./programs.js";

const FILE = "examples/insurance-claim.bpmn";

console.log("Building Hyperledger Fabric from source (only the first time, for a few minutes)");
fabricPrograms();
console.log(
  `Starting an orderer, 3 peers and 3 engines (${engineName}; Maven fetches it the first time)`,
);
const [host, consortium] = await Promise.all([
  startEngines(3),
  Consortium.start({ Policyholder: {}, Insurer: {}, Surveyor: {} }),
]);
const network = new FabricNetwork(consortium, host, join(root, FILE));
try {
  console.log(`Exporting ${FILE}, deploying its models, and installing its chaincode`);
  await network.deploy();
  await showClaim(await network.start(), console.log);
} catch (error) {
  console.error(network.logs);
  throw error;
} finally {
  await network.close();
  await Promise.all([host.stop(), consortium.stop()]);
}
console.log("\nStopped the connectors, the engines and the Fabric network.");
