import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The program itself, since stopping npm's wrapper would leave the node running. */
function program() {
  const processor = process.arch === "x64" ? "amd64" : process.arch;
  const name = `@foundry-rs/anvil-${process.platform}-${processor}/package.json`;
  const folder = dirname(createRequire(import.meta.url).resolve(name));
  return join(folder, "bin", process.platform === "win32" ? "anvil.exe" : "anvil");
}

/**
 * Starts an Ethereum node on a free port of loopback. Its accounts are unlocked.
 * @param {{ hardfork?: string, isFree?: boolean }} [options]
 * @returns {Promise<{ url: string, stop: () => Promise<void> }>}
 */
export async function startAnvil({ hardfork = "prague", isFree = false } = {}) {
  const flags = ["--host", "127.0.0.1", "--port", "0", "--hardfork", hardfork, "--accounts", "12"];
  if (isFree) flags.push("--gas-price", "0");
  const child = spawn(program(), flags, { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => child.kill());
  const url = await new Promise((resolve, reject) => {
    let output = "";
    /** @param {Buffer} chunk */
    const listen = (chunk) => {
      output += chunk;
      const address = /Listening on (\S+)\s/.exec(output)?.[1];
      if (!address) return;
      child.stdout.off("data", listen).resume();
      resolve(`http://${address}`);
    };
    child.stdout.on("data", listen);
    child.on("error", reject).on("exit", () => reject(new Error(`anvil stopped:\n${output}`)));
  });
  const stop = async () => {
    if (child.kill()) await once(child, "exit");
  };
  return { url, stop };
}
