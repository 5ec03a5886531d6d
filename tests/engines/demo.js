// Runs one case of the procurement example on loopback, and says who does what.
import { join } from "node:path";
import { root } from "../support/index.js";
import { showCase } from "./lab/commentary.js";
import { engineName } from "./lab/host.js";
import { Lab } from "./lab/lab.js";
import { Network } from "./lab/network.js";
import { GlobalModel } from "./lab/global-run.js";

const path = join(root, "examples/procurement.bpmn");
const { actors } = await GlobalModel.read(path);

console.log(
  `Starting anvil and ${actors.size} engines (${engineName}; Maven fetches it the first time)`,
);
const lab = await Lab.start(actors.size);
const network = new Network(lab, path);
try {
  console.log("Exporting the procurement example, and deploying its models and its contract");
  await network.deploy();
  await showCase(await network.start(), console.log);
} catch (error) {
  console.error(network.logs);
  throw error;
} finally {
  await network.close();
  await lab.stop();
}
console.log("Stopped the connectors, the engines and anvil.");
