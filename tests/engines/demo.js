// Runs two cases of procurement on loopback, and says who does what. In the second, the supplier goes silent.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { root } from "../support/index.js";
import { showCase, showSilentSupplier } from "./lab/commentary.js";
import { GethLab } from "./lab/geth.js";
import { engineName, startEngines } from "./lab/host.js";
import { Lab } from "./lab/lab.js";
import { Network } from "./lab/network.js";
import { GlobalModel } from "./lab/global-run.js";

/** @type {Record<string, (engines: number) => Promise<Lab>>} */
const LEDGERS = {
  anvil: (engines) => Lab.start(engines),
  geth: async (engines) => GethLab.beside(await startEngines(engines)),
};
const { ledger } = parseArgs({ options: { ledger: { type: "string", default: "anvil" } } }).values;

const shows = [
  { title: "1. All do their part", file: "examples/procurement.bpmn", show: showCase },
  {
    title: "2. The supplier goes silent",
    file: "examples/procurement-deadlines.bpmn",
    show: showSilentSupplier,
  },
];
const models = await Promise.all(shows.map(({ file }) => GlobalModel.read(join(root, file))));
const engines = Math.max(...models.map(({ actors }) => actors.size));

console.log(
  `Starting ${ledger} and ${engines} engines (${engineName}; Maven fetches it the first time)`,
);
const lab = await LEDGERS[ledger](engines);
try {
  for (const { title, file, show } of shows) {
    console.log(`\n${title}\n\nExporting ${file}, and deploying its models and its contract`);
    const network = new Network(lab, join(root, file));
    try {
      await network.deploy();
      await show(await network.start(), console.log);
    } catch (error) {
      console.error(network.logs);
      throw error;
    } finally {
      await network.close();
    }
  }
} finally {
  await lab.stop();
}
console.log(`\nStopped the connectors, the engines and ${ledger}.`);
