// All that a network holds in the middle of its cases, as the files of one folder.
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { privateKeyToAccount } from "viem/accounts";
import { temporaryFolder } from "../../support/index.js";
import { Network } from "../lab/network.js";
import { Participant } from "../lab/participant.js";
import { Relay } from "../lab/relay.js";

/** What is deployed and running. Of the history, only instances matter. */
const ENGINE_ROWS = /^INSERT INTO "PUBLIC"\."ACT_(RE_|RU_|GE_BYTEARRAY|HI_PROCINST)/;

/** What SQLite had not yet moved from its log into the database is part of it. */
const databaseFiles = (/** @type {string} */ actor) => [`${actor}.sqlite`, `${actor}.sqlite-wal`];

/** @type {(file: string, contents: string | Buffer) => void} */
const pack = (file, contents) => writeFileSync(`${file}.gz`, gzipSync(contents, { level: 9 }));

const unpack = (/** @type {string} */ file) => gunzipSync(readFileSync(`${file}.gz`));

/**
 * Kills the connectors, and writes down what they, the engines and the chain hold.
 * @param {Network} network
 * @param {string[]} cases
 * @param {string} folder
 */
export async function record(network, cases, folder) {
  const { lab, participants, contract } = network;
  await Promise.all(participants.map((participant) => participant.kill()));
  mkdirSync(folder, { recursive: true });
  const exported = join(network.folder, "connector");
  copyFileSync(join(exported, "model.bpmn"), join(folder, "model.bpmn"));
  for (const { actor, config, engine } of participants) {
    copyFileSync(config, join(folder, `${actor}.toml`));
    for (const name of databaseFiles(actor).filter((name) => existsSync(join(exported, name))))
      pack(join(folder, name), readFileSync(join(exported, name)));
    const script = join(temporaryFolder(), "engine.sql");
    await engine.sql(`SCRIPT SIMPLE COLUMNS NOSETTINGS BLOCKSIZE 100000000 TO '${script}'`);
    const rows = readFileSync(script, "utf8").split("\n");
    const kept = rows.filter((row) => ENGINE_ROWS.test(row)).map((row) => row.trimEnd());
    pack(join(folder, `${actor}.engine.sql`), kept.join("\n"));
  }
  if (contract) {
    const state = await lab.rpc("anvil_dumpState", true);
    writeFileSync(join(folder, "chain.json.gz"), Buffer.from(state.slice(2), "hex"));
    pack(join(folder, "contract.json"), JSON.stringify(contract));
  }
  const throwawayKeys = Object.fromEntries(participants.map(({ actor, key }) => [actor, key]));
  const summary = JSON.stringify({ cases, throwawayKeys }, null, 2);
  writeFileSync(join(folder, "recording.json"), `${summary}\n`);
}

/**
 * Puts a recording into empty engines and a new chain. Of the configurations, only ports change.
 * @param {import("../lab/lab.js").Lab} lab
 * @param {string} folder
 * @returns {Promise<{ network: Network, cases: string[] }>}
 */
export async function restore(lab, folder) {
  const { cases, throwawayKeys } = JSON.parse(readFileSync(join(folder, "recording.json"), "utf8"));
  const network = new Network(lab, join(folder, "model.bpmn"));
  cpSync(folder, network.folder, { recursive: true });
  const here = (/** @type {string} */ name) => join(network.folder, name);
  for (const [position, [actor, key]] of Object.entries(throwawayKeys).entries()) {
    const engine = lab.host.engines[position];
    const participant = new Participant(actor, network.folder, engine, await Relay.open());
    Object.assign(participant, { key, account: privateKeyToAccount(key) });
    participant.env.UNBRAID_KEY = key;
    network.by[actor] = participant;
    const script = `${actor}.engine.sql`;
    for (const name of [...databaseFiles(actor), script].filter((it) =>
      existsSync(here(`${it}.gz`)),
    ))
      writeFileSync(here(name), unpack(here(name)));
    await engine.sql(
      `SET REFERENTIAL_INTEGRITY FALSE; RUNSCRIPT FROM '${here(script)}'; SET REFERENTIAL_INTEGRITY TRUE`,
    );
  }
  if (existsSync(here("chain.json.gz"))) {
    await lab.rpc("anvil_loadState", `0x${readFileSync(here("chain.json.gz"), "hex")}`);
    network.contract = JSON.parse(`${unpack(here("contract.json"))}`);
  }
  const peers = network.participants.map(({ actor, door }) => [
    `peers.${actor}`,
    { url: `http://127.0.0.1:${door.port}` },
  ]);
  for (const participant of network.participants) {
    const { port, path } = participant.engine;
    participant.configure({
      engine: { url: `http://127.0.0.1:${port}${path}` },
      chain: { node: lab.node.url },
      ...Object.fromEntries(peers),
    });
  }
  return { network, cases };
}
