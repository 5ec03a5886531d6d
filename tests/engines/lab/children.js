import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

/** @type {Set<import("node:child_process").ChildProcess>} */
const running = new Set();

// SIGKILL also ends a child that is paused.
process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(130));

/** A program that ends with this one at the latest. */
export class Child {
  stdout = "";
  stderr = "";
  /** @type {number | null | undefined} Undefined while it runs, and null if a signal ended it. */
  status;

  /**
   * @param {string} program
   * @param {string[]} args
   * @param {Record<string, string>} [env]
   * @param {string} [cwd]
   */
  constructor(program, args, env = {}, cwd = undefined) {
    this.process = spawn(program, args, { env: { ...process.env, ...env }, cwd });
    running.add(this.process);
    this.process.stdout.setEncoding("utf8").on("data", (text) => (this.stdout += text));
    this.process.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    this.ended = once(this.process, "close")
      .catch((error) => {
        this.stderr += `cannot run ${program}: ${error}`;
        return [null];
      })
      .then(([status]) => {
        running.delete(this.process);
        this.status = status;
        return this;
      });
  }

  /**
   * Waits until it has printed something.
   * @param {RegExp} pattern
   */
  prints(pattern) {
    return until(`${this.process.spawnfile} prints ${pattern}`, () => {
      const match = pattern.exec(this.stdout + this.stderr);
      if (!match && this.status !== undefined) throw new Error(`it ended:\n${this.stderr}`);
      return match;
    });
  }

  /** @param {NodeJS.Signals} [signal] */
  stop(signal = "SIGKILL") {
    this.process.kill(signal);
    return this.ended;
  }
}

/** Long enough for a machine that is busy with other things. */
export const PATIENCE_MS = 180_000;

/**
 * Looks until there is something, and returns that.
 * @template T
 * @param {string} what
 * @param {() => T | Promise<T>} look
 * @returns {Promise<NonNullable<Exclude<T, false>>>}
 */
export async function until(what, look) {
  const deadline = Date.now() + PATIENCE_MS;
  for (let pause = 20; Date.now() < deadline; pause = Math.min(pause * 1.3, 250)) {
    const found = await look();
    if (found) return /** @type {any} */ (found);
    await sleep(pause);
  }
  throw new Error(`gave up waiting until ${what}`);
}
