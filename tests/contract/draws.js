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

/**
 * The same hooks for chaincode. They draw with SHA-256, since Go's library has no Keccak.
 * @param {Step[]} steps
 */
export function drawingHooksInGo(steps) {
  const hooks = steps.map((step) => {
    if (!step.hook?.required) return "";
    const { outcomes, among } = outcomeDraws(step);
    const lines = step.hook.results.map(({ name, abiType }, position) => {
      const field = `values.${name[0].toUpperCase()}${name.slice(1)}`;
      const modulo = (/** @type {number} */ count) => `modulo(drawn, ${position}, ${count})`;
      return {
        uint8: `setOutcome(&${field}, ${modulo(among)} % ${outcomes})`,
        int64: `${field} = int64(int16(${modulo(65536)}))`,
        bool: `${field} = ${modulo(2)} == 1`,
        string: `${field} = []string{${TEXTS.map((text) => `"${text}"`)}}[${modulo(3)}]`,
      }[abiType];
    });
    return `${step.hook.header} { drawn := draw(tx, "${step.number}"); ${lines.join("; ")}; return nil }`;
  });
  return `
    import ("crypto/sha256"; "fmt"; "math/big")
    func draw(tx Tx, step string) *big.Int {
      rounds := tx.Note(step)
      tx.SetNote(step, rounds + ".")
      hash := sha256.Sum256(fmt.Appendf(nil, "%s %s %d", tx.CaseID(), step, len(rounds)))
      return new(big.Int).SetBytes(hash[:])
    }
    func modulo(drawn *big.Int, shift uint, count int64) int64 {
      bits := new(big.Int).Rsh(drawn, shift)
      return bits.Mod(bits, big.NewInt(count)).Int64()
    }
    func setOutcome[Outcome ~uint8](field *Outcome, position int64) { *field = Outcome(position) }
    ${hooks.join("\n")}`;
}
