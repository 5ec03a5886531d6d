// Begins the cases of each scenario with a released command, and records them for later releases:
//   UNBRAID_BIN=path/to/released/unbraid node tests/engines/upgrade/record.js NAME
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Lab } from "../lab/lab.js";
import { Network } from "../lab/network.js";
import { record } from "./recording.js";
import { scenarios } from "./scenarios.js";

const [name = ""] = process.argv.slice(2);
const folder = join(import.meta.dirname, "recordings", name);
if (!name || existsSync(folder)) throw new Error("Name a new folder for the recordings.");

for (const [title, scenario] of Object.entries(scenarios)) {
  const lab = await Lab.start(4);
  const network = await new Network(lab, scenario.model()).deploy();
  await record(network, await scenario.begin(await network.start()), join(folder, title));
  await network.close();
  await lab.stop();
}
