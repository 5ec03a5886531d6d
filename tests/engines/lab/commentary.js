import { Play } from "./play.js";

/** @type {Play["script"]} What the people of the procurement example enter. */
const PURCHASE = {
  specification: () => "400 ball bearings, type 6204",
  price: (run) => Number(run.values.price ?? 5_000_000) - 250_000,
  deposit: (run) => run.values.price,
  address: () => "Gate 3, Harbour Road",
  certificate: () => "Batch 88 passed all tests",
};

/**
 * Plays one case of the procurement example, and says each thing that happens.
 * @param {import("./network.js").Network} network Its connectors are running.
 * @param {(line: string) => void} say
 */
export async function showCase(network, say) {
  const play = await Play.of(network);
  play.script = PURCHASE;
  const nameOf = (/** @type {string} */ actor) => play.model.actors.get(actor) ?? "Contract";
  const width = Math.max(
    ...[...play.model.actors.keys(), "chain"].map((actor) => nameOf(actor).length),
  );
  /** @type {(verb: string, values?: object) => string[]} */
  const list = (verb, values = {}) =>
    Object.entries(values).map(([name, value]) => `${verb} ${name} = ${JSON.stringify(value)}`);

  say("");
  for (const { actor, account, engine } of network.participants) {
    say(
      `${nameOf(actor).padEnd(width)}  ${account.address}  http://127.0.0.1:${engine.port}${engine.path}`,
    );
  }
  say(`${nameOf("chain").padEnd(width)}  ${network.contract?.address}  ${network.lab.node.url}\n`);
  play.on("step", ({ where, actor, name, read, written, outcome }) => {
    say(
      `${nameOf(actor).padEnd(width)}  ${where === "chain" ? "on the chain " : "in its engine"}  ${name}${outcome ? `: ${outcome}` : ""}`,
    );
    for (const detail of [...list("reads", read), ...list("writes", written)])
      say(`${" ".repeat(width + 19)}${detail}`);
  });
  const id = await play.starter.command("start");
  await play.finish(1);
  say(`\n${await play.starter.command("status", id)}`);
  say(
    "The run is one that the global model allows, and no transaction held a digest's or off-chain value.",
  );
}
