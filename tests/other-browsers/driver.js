// What the tests need of a browser, and what starting one has in common.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { temporaryFolder } from "../support/index.js";

/**
 * @typedef {object} Driver
 * @property {(url: string) => Promise<unknown>} visit
 * @property {(script: string) => Promise<string>} evaluate an expression that gives a string
 * @property {(source: object) => Promise<unknown>} perform one input source of WebDriver's actions
 * @property {(selector: string, path: string) => Promise<unknown>} chooseFile
 * @property {string} downloads the folder that downloads go to
 */

/** @typedef {(stop: () => Promise<unknown>) => void} OnEnd Registers what ends a program. */

export const WINDOW = { width: 1366, height: 768 };
export const PATIENCE_MS = 90_000;

// Or an interrupted run would leave the browsers running.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

/**
 * Asks until the answer is truthy, and returns that.
 * @template T
 * @param {string} what is awaited
 * @param {() => T | Promise<T>} ask
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(what, ask) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(50)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`waited in vain for ${what}`);
}

/**
 * Starts a program with a home folder of its own. It is ended with all that it has started.
 * @param {OnEnd} onEnd
 * @param {string} program
 * @param {string[]} args
 * @param {{ home?: string, env?: Record<string, string> }} [options]
 * @returns {Promise<() => string>} all that it has printed so far
 */
export async function start(onEnd, program, args, { home = temporaryFolder(), env } = {}) {
  const child = spawn(program, args, {
    env: { PATH: process.env.PATH, HOME: home, LANG: "C.UTF-8", ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  await once(child, "spawn").catch((cause) => {
    throw new Error(`cannot run ${program}; \`cargo xtask test\` sets it up`, { cause });
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const exited = once(child, "exit");
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const stop = () => isRunning() && process.kill(-Number(child.pid), "SIGTERM");
  process.on("exit", stop);
  onEnd(async () => stop() && exited);
  return () => {
    if (!isRunning()) throw new Error(`${program} has ended:\n${output}`);
    return output;
  };
}
