import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** @type {{ compile: (input: string) => string, version: () => string }} */
const solc = createRequire(import.meta.url)("solc");

/**
 * @typedef {object} Artifact
 * @property {import("viem").Abi} abi
 * @property {`0x${string}`} bytecode What a deployment sends.
 * @property {number} size Bytes of deployed code.
 */

export const compilerVersion = () => solc.version();

/**
 * Compiles the Solidity files of a folder as the manual says to. A warning is an error.
 * @param {string} folder
 * @returns {Record<string, Artifact>} By the name of the contract.
 */
export function compile(folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith(".sol"));
  const sources = files.map((file) => [
    file,
    { content: readFileSync(join(folder, file), "utf8") },
  ]);
  const wanted = ["abi", "userdoc", "devdoc", "evm.bytecode.object", "evm.deployedBytecode.object"];
  const settings = {
    optimizer: { enabled: true, runs: 200 },
    evmVersion: "prague",
    outputSelection: { "*": { "*": wanted } },
  };
  const input = { language: "Solidity", sources: Object.fromEntries(sources), settings };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
  if (errors.length > 0) {
    const messages = errors.map((/** @type {any} */ error) => error.formattedMessage);
    throw new Error(`solc objects to ${folder}:\n${messages.join("\n")}`);
  }
  /** @type {[string, any][]} */
  const compiled = Object.values(contracts).flatMap((file) => Object.entries(file));
  return Object.fromEntries(
    compiled.map(([name, { abi, evm }]) => [
      name,
      { abi, bytecode: `0x${evm.bytecode.object}`, size: evm.deployedBytecode.object.length / 2 },
    ]),
  );
}
