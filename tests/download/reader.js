// Somebody who has a README, a shell, and no other knowledge of Unbraid.

import { spawn } from "node:child_process";
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { until } from "../engines/lab/children.js";
import { binary, root, temporaryFolder } from "../support/index.js";

export class Reader {
  /** All that the commands have printed. */
  output = "";
  #hasEnded = false;

  /**
   * @param {import("node:test").TestContext} test Its end also ends the shell, and all it started.
   * @param {string} folder Holds the README.
   * @param {Record<string, string>} variables Those that the README asks its reader to set.
   */
  constructor(test, folder, variables) {
    this.folder = folder;
    /** What comes before the first numbered step, and then each step. */
    this.steps = readFileSync(join(folder, "README.md"), "utf8").split(/^### \d+\. /m);
    const programs = temporaryFolder();
    symlinkSync(binary, join(programs, "unbraid"));
    symlinkSync(join(root, "tests/node_modules/.bin/solcjs"), join(programs, "solcjs"));
    const env = { PATH: programs + delimiter + process.env.PATH, SOLC: "solcjs", ...variables };
    this.shell = spawn("sh", ["-e"], { cwd: folder, env, detached: true });
    for (const stream of [this.shell.stdout, this.shell.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => (this.output += text));
    }
    this.shell.on("exit", () => (this.#hasEnded = true));
    const stop = () => {
      try {
        process.kill(-Number(this.shell.pid), "SIGKILL");
      } catch {
        // Everything has ended already.
      }
    };
    process.once("exit", stop);
    test.after(stop);
  }

  /**
   * Runs the commands of a step, and hands on the files that it says to send.
   * @param {number} number
   * @param {Reader[]} [others]
   */
  async follow(number, others = []) {
    const step = this.steps[number];
    const commands = [...step.matchAll(/^```sh\n(.*?)^```$/gms)].map(([, block]) => block);
    const script = join(temporaryFolder(), "step.sh");
    writeFileSync(script, commands.join(""));
    const done = `Step ${number} is done.`;
    this.shell.stdin.write(`. '${script}' < /dev/null\necho '${done}'\n`);
    try {
      await until(done, () => {
        if (this.#hasEnded) throw new Error("a command failed");
        return this.output.includes(done);
      });
    } catch (cause) {
      throw new Error(`in ${this.folder}, at ${step}\n${this.output}`, { cause });
    }
    for (const [, file] of step.matchAll(/^Send `(.+?)` to /gm)) {
      for (const { folder } of others) copyFileSync(join(this.folder, file), join(folder, file));
    }
  }
}

/**
 * Has the readers go through their steps together.
 * @param {Reader[]} readers
 */
export async function followAll(readers) {
  for (const number of readers[0].steps.keys()) {
    const others = (/** @type {Reader} */ reader) => readers.filter((it) => it !== reader);
    await Promise.all(readers.map((reader) => reader.follow(number, others(reader))));
  }
}
