import { formatEther } from "viem";
import { isWithin, ub } from "./global-run.js";
import { Play } from "./play.js";

/** @typedef {(line: string) => void} Say */

/** @type {Play["script"]} What the people of the procurement examples enter. */
const PURCHASE = {
  specification: () => "400 ball bearings, type 6204",
  price: (run) => Number(run.values.price ?? 5_000_000) - 250_000,
  deposit: (run) => run.values.price,
  plan: () => "Line 2, in the third week",
  address: () => "Gate 3, Harbour Road",
  certificate: () => "Batch 88 passed all tests",
};

/** @type {Record<string, string>} By the contract's event. */
const MOVEMENTS = { PaidIn: "Pays in", PaidOut: "Is credited", Withdrawn: "Fetches" };

const SECONDS_PER_DAY = 24 * 60 * 60;

/**
 * Plays one case of the procurement example, and says each thing that happens.
 * @param {import("./network.js").Network} network Its connectors are running.
 * @param {Say} say
 */
export async function showCase(network, say) {
  const play = await Play.of(network);
  await narrate(play, say, PURCHASE);
  say(
    "The run is one that the global model allows, and no transaction held a digest's or off-chain value.",
  );
}

/**
 * Does that for the example with deadlines, and switches the supplier off when it should produce.
 * @param {import("./network.js").Network} network Its connectors are running.
 * @param {Say} say
 */
export async function showSilentSupplier(network, say) {
  const play = await Play.of(network);
  const task = play.model.nodes.get("Produce");
  const event = play.model.boundaryEvents.findLast(
    (it) => ub(it, "actor") === "chain" && isWithin(task, it.attachedToRef),
  );
  play.stalls = [{ task: task.id, event: event.id }];
  play.on("silent", (supplier) => {
    play.absent.add(supplier.actor);
    supplier.kill();
  });
  await narrate(play, say, PURCHASE);
  say(
    "The supplier is still switched off. All other instances have ended, and the buyer has its deposit.",
  );
}

/**
 * Starts a case, and says each thing that happens in it.
 * @param {Play} play
 * @param {Say} say
 * @param {Play["script"]} script
 */
export async function narrate(play, say, script) {
  const { network } = play;
  play.script = script;
  const nameOf = (/** @type {string} */ actor) => play.model.actors.get(actor) ?? "Contract";
  const width = Math.max(
    ...[...play.model.actors.keys(), "chain"].map((actor) => nameOf(actor).length),
  );
  /** @type {(actor: string, ...columns: string[]) => void} */
  const row = (actor, ...columns) => say([nameOf(actor).padEnd(width), ...columns].join("  "));
  /** @type {(verb: string, values?: object) => string[]} */
  const list = (verb, values = {}) =>
    Object.entries(values).map(([name, value]) => `${verb} ${name} = ${JSON.stringify(value)}`);

  say("");
  for (const { actor, engine } of network.participants) {
    row(actor, network.accountOf(actor), `http://127.0.0.1:${engine.port}${engine.path}`);
  }
  row("chain", `${network.location}\n`);
  play.on("step", ({ where, actor, name, read, written, outcome, seconds }) => {
    if (where === "clock") {
      const days = Math.round(seconds / SECONDS_PER_DAY);
      return say(
        `\n${days} days pass on the chain's clock. The remaining connectors call the contract.\n`,
      );
    }
    const place = where === "chain" ? "on the chain " : "in its engine";
    row(actor, place, `${name}${outcome ? `: ${outcome}` : ""}`);
    for (const detail of [...list("reads", read), ...list("writes", written)])
      say(`${" ".repeat(width + 19)}${detail}`);
  });
  play.on("money", (event, { account, value }) => {
    const movement = `${MOVEMENTS[event]} ${formatEther(value)} ether`;
    row(`${network.actorAt(account)}`, "on the chain ", movement);
  });
  play.on("silent", ({ actor }, task) => {
    row(actor, "goes silent  ", `Leaves “${task.name}” undone, and switches its connector off`);
  });
  const id = await play.starter.command("start");
  await play.finish(1);
  say(`\n${await play.starter.command("status", id)}`);
}
