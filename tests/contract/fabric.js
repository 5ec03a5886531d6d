// Chaincode on the stand-in for a peer in `peer/`, behind the same methods as a contract on anvil.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { zeroAddress } from "viem";
import { go, temporaryFolder } from "../support/index.js";
import { drawingHooksInGo } from "./draws.js";
import { Case, Project } from "./project.js";

/** @typedef {import("./project.js").Step} Step */
/** @typedef {{ from: string, args: (string | Buffer)[], stamp?: number, via?: string, program?: string }} Call */

export const ORGANISATIONS = Array.from({ length: 12 }, (_, at) => `Org${at}MSP`);
export const NEUTRAL = "NeutralMSP";
/** When the endorser's clock begins. */
export const EPOCH = 1_800_000_000;

/** @param {string} text */
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** The Go module for a model. */
export class Module extends Project {
  static count = 0;
  /** Its package in the peer's program, and its name on the channel. */
  name = `m${Module.count++}`;

  /**
   * @param {string} model
   * @param {string} [hooks] Go that follows the package's name. By default, required hooks draw.
   */
  constructor(model, hooks) {
    super(model, "--ledger", "fabric");
    this.hooks = hooks ?? drawingHooksInGo(this.interface.steps);
  }
}

/** Builds one program with the peer and all of these, and returns its module. @param {Module[]} modules */
export function buildPeer(modules) {
  const folder = temporaryFolder();
  for (const shared of ["engine", "go.mod", "go.sum"]) {
    cpSync(join(modules[0].folder, shared), join(folder, shared), { recursive: true });
  }
  cpSync(join(import.meta.dirname, "peer"), folder, { recursive: true });
  for (const { folder: own, name, hooks } of modules) {
    cpSync(join(own, "process"), join(folder, "models", name), { recursive: true });
    writeFileSync(join(folder, "models", name, "tested.go"), `package process\n${hooks}`);
  }
  const names = modules.map(({ name }) => name);
  writeFileSync(
    join(folder, "models.go"),
    `package main
    import ("chaincode/engine"; "github.com/hyperledger/fabric-chaincode-go/v2/shim")
    ${names.map((name) => `import ${name} "chaincode/models/${name}"`).join("\n")}
    var models = map[string]func(engine.Settings) (shim.Chaincode, error){
      ${names.map((name) => `"${name}": ${name}.New,`).join("\n")}
    }`,
  );
  go(folder, "build", "-o", "peer", ".");
  return folder;
}

/** A running peer. It is also the ledger that `play` takes. */
export class Peer {
  Case = FabricCase;

  /** @param {string} folder What `buildPeer` returned. */
  constructor(folder) {
    this.process = spawn(join(folder, "peer"), { env: { GOGC: "800", GOMAXPROCS: "1" } });
    this.process.stderr.on("data", (text) => (this.log += text));
    this.answers = createInterface({ input: this.process.stdout })[Symbol.asyncIterator]();
  }

  log = "";

  /** @param {object} request */
  async ask(request) {
    this.process.stdin.write(`${JSON.stringify(request)}\n`);
    const { value, done } = await this.answers.next();
    assert.ok(!done, `the peer has stopped: ${this.log}`);
    return JSON.parse(value);
  }

  async stop() {
    if (this.process.kill()) await once(this.process, "exit");
  }

  /** @param {Module} module */
  deploy = (module) => new Installed(this, module);
  accounts = () => ORGANISATIONS;
  /** @param {number} seconds */
  setClock = (seconds) => this.ask({ clock: seconds });
  stopClock = () => this.setClock(EPOCH).then(() => EPOCH);

  /** As in `drawingHooksInGo`. @type {(caseId: string, step: number, round: number) => bigint} */
  draw = (caseId, step, round) => BigInt(`0x${sha256(`${bare(caseId)} ${step} ${round}`)}`);
}

/** @param {string} hex */
const bare = (hex) => hex.replace(/^0x/, "");

/** Two parties get a neutral endorser. @param {string[]} tuple */
const caseOf = ([salt, ...parties]) => ({
  salt: bare(salt),
  parties,
  ...(parties.length === 2 && { neutral: NEUTRAL }),
});

/** By the manual's rule. @param {{ salt: string, parties: string[], neutral?: string }} opened */
export const idOf = ({ salt, parties, neutral = "" }) =>
  sha256([salt, ...parties, neutral].map((line) => `${line}\n`).join(""));

/** A case. It writes its calls from the interface alone, as a connector does. */
export class FabricCase extends Case {
  /** @override */
  identify() {
    return /** @type {`0x${string}`} */ (`0x${idOf(caseOf(this.tuple))}`);
  }

  /** @override @returns {any} */
  opening(from = this.opener) {
    return { from, args: ["open", JSON.stringify(caseOf(this.tuple))] };
  }

  /** @override @param {Step} step @param {unknown[]} values @returns {any} */
  performing(step, values = [], runs = step.frames?.map(() => 1)) {
    assert.ok(step.call, `${step.node} has no function`);
    const { function: name, arguments: wanted } = step.call;
    const texts = values.map((it, at) =>
      wanted[at].abiType === "bytes32" ? bare(`${it}`) : `${it}`,
    );
    const args = [name, bare(this.id), ...(step.frames ? [JSON.stringify(runs)] : []), ...texts];
    return { from: this.addressOf(step.actor), args };
  }

  /** @override @param {string} from @returns {any} */
  firing(from) {
    return { from, args: ["fireTimer", bare(this.id)] };
  }
}

/** Each view's text as the value that viem makes of Solidity's. @type {Record<string, (text: string) => unknown>} */
const RESULTS = {
  fingerprint: (text) => `0x${text}`,
  caseIdOf: (text) => `0x${text}`,
  status: (text) => ["Unknown", "Running", "Finished"].indexOf(text),
  enabledSteps: JSON.parse,
  isOpen: JSON.parse,
  nextTimer: (text) => [JSON.parse(text).step, BigInt(JSON.parse(text).due)],
  timerOf: (text) => [JSON.parse(text).run, BigInt(JSON.parse(text).due)],
};

/** @param {{ storage: string, dataType: string }} object @param {string} text */
function valueOf({ storage, dataType }, text) {
  if (storage === "digest") {
    const { hash, writer, actor } = JSON.parse(text);
    return [`0x${hash}`, writer || zeroAddress, actor];
  }
  if (dataType === "integer") return BigInt(text);
  return dataType === "boolean" ? JSON.parse(text) : text;
}

/** One chaincode on the peer. */
class Installed {
  /** @param {Peer} peer @param {Module} module */
  constructor(peer, module) {
    this.peer = peer;
    this.module = module;
  }

  /** Simulates proposals. With `keep`, each can then be committed. @param {Call[]} calls @returns {Promise<any[]>} */
  endorse(calls, keep = false) {
    const { name } = this.module;
    const endorse = calls.map(({ args, ...call }) => ({
      program: name,
      chaincode: name,
      keep,
      ...call,
      args: args.map((it) => Buffer.from(it).toString("base64")),
    }));
    return this.peer.ask({ endorse });
  }

  /** Endorses and commits a transaction, which must succeed and touch only its case's key. @param {Call} call */
  async send(call) {
    const [endorsed] = await this.endorse([call], true);
    const { status, message, payload, event, reads, writes, policies, txId } = endorsed;
    assert.equal(status, 200, message);
    assert.deepEqual(event, ["Advanced", payload]);
    const told = JSON.parse(payload);
    const key = [`${this.module.name}/case:${told.caseId}`];
    const guarded = call.args[0] === "open" ? key : [];
    assert.deepEqual([reads, writes, policies].map(Object.keys), [key, key, guarded]);
    assert.equal(await this.peer.ask({ commit: txId }), "VALID");
    const events = told.events.map((/** @type {any} */ { type, case: opened, ...args }) => {
      const c = opened && [`0x${opened.salt}`, ...opened.parties];
      return { eventName: type, args: { caseId: `0x${told.caseId}`, c, ...args } };
    });
    return { events, told, txId, policy: policies[key[0]] };
  }

  /** The refusal that each call would meet, or undefined. @param {Call[]} calls */
  async errors(calls) {
    const results = await this.endorse(calls);
    return results.map(({ status, message }) => {
      if (status === 200) return undefined;
      assert.match(message, /^\{"error":/);
      return JSON.parse(message);
    });
  }

  /** The name of each, or "accepted". @param {Call[]} calls */
  async refusals(calls) {
    return (await this.errors(calls)).map((it) => it?.error ?? "accepted");
  }

  /** @param {Call} call */
  async refusal(call) {
    return (await this.refusals([call]))[0];
  }

  /** The texts that views return. @param {string[][]} views */
  async evaluate(...views) {
    const results = await this.endorse(views.map((args) => ({ from: NEUTRAL, args })));
    return results.map(({ status, message, payload, writes }) => {
      assert.deepEqual([status, message, writes], [200, "", {}]);
      return payload;
    });
  }

  /** The same for views that are written as for Solidity. @param {[string, ...any[]][]} views */
  async readAll(views) {
    const calls = views.map(([name, first, ...others]) => {
      if (first === undefined) return [name];
      if (name === "caseIdOf") return [name, JSON.stringify(caseOf(first))];
      return [
        name,
        Array.isArray(first) ? idOf(caseOf(first)) : bare(first),
        ...others.map(String),
      ];
    });
    return (await this.evaluate(...calls)).map((text, at) => {
      const object = this.module.interface.objects.find(({ getter }) => getter === views[at][0]);
      return object ? valueOf(object, text) : RESULTS[views[at][0]](text);
    });
  }

  /** @param {[string, ...any[]]} view */
  async read(...view) {
    return (await this.readAll([view]))[0];
  }
}
