import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { run } from "./command.js";

/** The same folder as in `crates/xtask/src/paths.rs`. */
const tools = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "unbraid/tools");

/** Benchmarks set this: an unoptimised ledger would flatter whatever is held against it. */
const isOptimised = () => Boolean(process.env.UNBRAID_GO_OPTIMISED);

const flags = () =>
  [
    "-buildvcs=false",
    `'-gcflags=all=${isOptimised() ? "" : "-N -l "}-dwarf=false'`,
    "'-ldflags=-s -w'",
  ].join(" ");

/**
 * The environment for every `go` command. It makes compiling cheap, and Go reuses a compiled
 * package only under the same flags.
 */
export const goEnvironment = () => ({
  ...process.env,
  CGO_ENABLED: "0",
  GOFLAGS: flags(),
  GOGC: "400",
  GOWORK: "off",
});

/**
 * Runs `go` in a module's folder. It must succeed.
 * @param {string} module
 * @param {string[]} args
 */
export const go = (module, ...args) => run("go", args, { cwd: module, env: goEnvironment() });

/**
 * The folder with the programs that a module's `tool` lines name. They are built once for all
 * clones, and again when `go.mod` or the flags change.
 * @param {string} name
 * @param {string} module
 */
export function goTools(name, module) {
  const key = createHash("sha256")
    .update(readFileSync(join(module, "go.mod")))
    .update(flags());
  const folder = join(tools, `${name}-${key.digest("hex").slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(tools, { recursive: true });
  const unfinished = mkdtempSync(`${folder}.`);
  try {
    go(module, "build", "-o", `${unfinished}/`, "tool");
    if (!existsSync(folder)) renameSync(unfinished, folder);
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
  return folder;
}
