import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeDeployData, encodeFunctionData } from "viem";
import { compile } from "../../contract/solc.js";
import { TOKEN } from "../../contract/tokens.js";
import { temporaryFolder } from "../../support/index.js";

/**
 * Deploys an ERC-20 token with six decimals.
 * @param {import("./lab.js").Lab} lab
 */
export async function deployToken(lab) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "Token.sol"), TOKEN);
  const { abi, bytecode } = compile(folder).Token;
  const [issuer] = await lab.rpc("eth_accounts");
  const creation = { data: encodeDeployData({ abi, bytecode, args: [6] }) };
  const address = (await lab.sendAs(issuer, creation)).contractAddress;
  /** @type {(functionName: string, ...args: unknown[]) => { to: string, data: string }} */
  const call = (functionName, ...args) => ({
    to: address,
    data: encodeFunctionData({ abi, functionName, args }),
  });
  /** @type {(functionName: string, ...args: unknown[]) => Promise<number>} */
  const read = async (...view) => Number(await lab.rpc("eth_call", call(...view), "latest"));
  return { address, abi, issuer, call, read };
}
