// What `unbraid contract` writes for a model, and the calls that its interface describes.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  concat,
  encodeAbiParameters,
  keccak256,
  parseAbiParameters,
  toFunctionSelector,
} from "viem";
import { generatedModels, temporaryFolder, tryUnbraid, unbraid } from "../support/index.js";
import { compile } from "./solc.js";

/** @typedef {import("./chain.js").Hex} Hex */
/** @typedef {{ name: string, abiType: string, value: "outcome" | { data?: string, hash?: string } }} Argument */
/**
 * @typedef {object} Step
 * @property {number} number
 * @property {string} node
 * @property {string} kind
 * @property {string} actor
 * @property {number | null} announcedBy
 * @property {{ id: string, outcomes: string[], typeName: string } | null} decision
 * @property {{ function: string, signature: string, arguments: Argument[], bundled: boolean } | null} call
 * @property {number[]} [frames]
 * @property {{ after?: number, at?: number }} [time]
 * @property {{ in?: { deposit: string, amount: string } }} [payment]
 * @property {{ header: string, required: boolean, results: Argument[] } | null} hook
 */
/**
 * @typedef {object} Interface
 * @property {string} contractName
 * @property {string} fingerprint
 * @property {string} caseType
 * @property {{ actor: string }[]} parties
 * @property {string | null} opener
 * @property {Step[]} steps
 * @property {string[]} [deposits]
 * @property {{ id: string, storage: string, dataType: string, getter: string }[]} objects
 */

/** The path of a model in the test kit's notation. @param {string} notation */
export const modelOf = (notation) => generatedModels(/** @type {{}} */ ({ notation }))[0].path;

/** @param {{ path: string }} model */
export const needsContract = ({ path }) =>
  !/needs no contract/.test(tryUnbraid("contract", path, "--out", temporaryFolder()).stderr);

export class Project {
  /**
   * @param {string} model
   * @param {string[]} flags
   */
  constructor(model, ...flags) {
    this.model = model;
    this.folder = temporaryFolder();
    const said = unbraid("contract", model, "--out", this.folder, ...flags);
    this.estimatedSize = Number(/about (\d+) bytes/.exec(said)?.[1]);
    /** @type {Interface} */
    this.interface = JSON.parse(this.read("interface.json"));
  }

  /** @param {string} file */
  read(file) {
    return readFileSync(join(this.folder, file), "utf8");
  }

  /**
   * @param {string} file
   * @param {string} text
   */
  write(file, text) {
    writeFileSync(join(this.folder, file), text);
  }

  /**
   * Adds a file with a contract that has these members.
   * @param {string} name
   * @param {string} members
   */
  addContract(name, members, parent = "Process") {
    const head = "// SPDX-License-Identifier: UNLICENSED\npragma solidity ^0.8.20;";
    const body = `contract ${name}${parent && ` is ${parent}`} {\n${members}\n}`;
    this.write(`${name}.sol`, `${head}\nimport {Process} from "./Process.sol";\n${body}\n`);
  }

  /** The contract of the first hooks file, which must be no larger than foretold. */
  build() {
    const artifact = compile(this.folder)[this.interface.contractName];
    const sizes = `${artifact.size} bytes were estimated at ${this.estimatedSize}`;
    assert.ok(artifact.size <= this.estimatedSize, sizes);
    assert.ok(this.estimatedSize <= 1.4 * artifact.size, sizes);
    return artifact;
  }

  /** @param {string} node */
  step(node) {
    const step = this.interface.steps.find((it) => it.node === node && it.kind !== "waitStart");
    assert.ok(step, `no step for ${node}`);
    return step;
  }
}

/** A case. It encodes its calls from the interface alone, as a connector does. */
export class Case {
  /**
   * @param {Interface} described
   * @param {Hex} salt
   * @param {Hex[]} addresses At least one for each party.
   */
  constructor(described, salt, addresses) {
    this.interface = described;
    this.addresses = addresses.slice(0, described.parties.length);
    this.tuple = [salt, ...this.addresses];
    this.id = this.identify();
  }

  identify() {
    return keccak256(encode(this.interface.caseType, [this.tuple]));
  }

  /** Somebody who may open it. */
  get opener() {
    return this.addressOf(this.interface.opener ?? this.interface.parties[0].actor);
  }

  /** @param {string} actor */
  addressOf(actor) {
    return this.addresses[this.interface.parties.findIndex((party) => party.actor === actor)];
  }

  opening(from = this.opener) {
    return { from, data: calldata(`open(${this.interface.caseType})`, [this.tuple]) };
  }

  /**
   * @param {Step} step
   * @param {unknown[]} values
   * @param {number[] | undefined} runs Of the frames around it; by default the first of each.
   */
  performing(step, values = [], runs = step.frames?.map(() => 1)) {
    assert.ok(step.call, `${step.node} has no function`);
    const args = [...(step.frames ? [runs] : []), ...(step.call.bundled ? [values] : values)];
    const data = calldata(step.call.signature, [this.tuple, ...args]);
    return { from: this.addressOf(step.actor), data };
  }

  /** @param {Hex} from */
  firing(from) {
    return { from, data: calldata(`fireTimer(${this.interface.caseType})`, [this.tuple]) };
  }
}

/**
 * @param {string} types
 * @param {unknown[]} values
 */
const encode = (types, values) => encodeAbiParameters(parseAbiParameters(types), values);

/**
 * @param {string} signature
 * @param {unknown[]} values
 */
function calldata(signature, values) {
  const types = signature.slice(signature.indexOf("(") + 1, -1);
  return concat([toFunctionSelector(signature), encode(types, values)]);
}
