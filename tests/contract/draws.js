// Values that look random, drawn alike here and in the hooks of a test's contract.

import { encodeAbiParameters, keccak256, parseAbiParameters, toHex } from "viem";

/** @typedef {import("./project.js").Step} Step */
/** @typedef {import("./project.js").Argument} Argument */

const TEXTS = ["", "storm", "a text that is too long for one word of storage"];
const SEED_TYPES = parseAbiParameters("bytes32, uint256, uint256");

/**
 * @param {`0x${string}`} caseId
 * @param {number} step
 * @param {number} round
 */
export const draw = (caseId, step, round) =>
  BigInt(keccak256(encodeAbiParameters(SEED_TYPES, [caseId, BigInt(step), BigInt(round)])));

/** The last outcome of two is drawn one time in three, so that loops end soon. @param {Step} step */
function outcomeDraws(step) {
  const outcomes = step.decision?.outcomes.length ?? 1;
  return { outcomes, among: outcomes === 2 ? 3 : outcomes };
}

/**
 * A value for each of a step's arguments or results.
 * @param {Step} step
 * @param {Argument[]} wanted
 * @param {bigint} drawn
 */
export function valuesFor(step, wanted, drawn) {
  const { outcomes, among } = outcomeDraws(step);
  return wanted.map(({ abiType }, position) => {
    const bits = drawn >> BigInt(position);
    if (abiType === "uint8") return Number(bits % BigInt(among)) % outcomes;
    if (abiType === "int64") return BigInt.asIntN(16, bits);
    if (abiType === "bool") return bits % 2n === 1n;
    return abiType === "string" ? TEXTS[Number(bits % 3n)] : toHex(bits, { size: 32 });
  });
}

/**
 * Members for a contract whose required hooks return `valuesFor` their step and round.
 * @param {Step[]} steps
 */
export function drawingHooks(steps) {
  const hooks = steps.map((step) => {
    if (!step.hook?.required) return "";
    const { outcomes, among } = outcomeDraws(step);
    const prefix = step.hook.results.length > 4 ? "values." : "";
    const lines = step.hook.results.map(({ name, abiType }, position) => {
      const bits = `(drawn_0 >> ${position})`;
      const value = {
        uint8: `${step.decision?.typeName}(${bits} % ${among} % ${outcomes})`,
        int64: `int16(uint16(${bits}))`,
        bool: `${bits} % 2 == 1`,
        string: `_text(${bits} % 3)`,
      }[abiType];
      return `${prefix}${name} = ${value};`;
    });
    return `${step.hook.header} { c; uint256 drawn_0 = _draw(caseId, ${step.number}); ${lines.join(" ")} }`;
  });
  return `
    mapping(bytes32 => mapping(uint256 => uint256)) private _rounds;
    function _draw(bytes32 caseId, uint256 step) private returns (uint256) {
      return uint256(keccak256(abi.encode(caseId, step, _rounds[caseId][step]++)));
    }
    function _text(uint256 position) private pure returns (string memory) {
      return [${TEXTS.map((text) => `"${text}"`)}][position];
    }
    ${hooks.join("\n")}`;
}
