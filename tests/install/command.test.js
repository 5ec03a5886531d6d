// The two ways to get the command, each tried in a folder outside the checkout.

import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { binary, filesBelow, root, run, temporaryFolder } from "../support/index.js";
import { unpackedArchives } from "./support.js";

/**
 * The files that a program makes of a model, by path.
 * @param {string} program
 * @param {string} model
 */
function transformed(program, model) {
  const cwd = temporaryFolder();
  copyFileSync(model, join(cwd, "model.bpmn"));
  run(program, ["transform", "model.bpmn", "--out", "out"], { cwd });
  const out = join(cwd, "out");
  return new Map(filesBelow(out).map((file) => [file, readFileSync(join(out, file), "utf8")]));
}

const example = join(root, "examples/procurement.bpmn");

test("the package holds the command, its completions, and an example that it transforms", () => {
  const { command } = unpackedArchives();
  const files = transformed(join(command, "unbraid"), join(command, "examples/procurement.bpmn"));
  assert.match(files.get("chain.bpmn"), /ub:stage="chain"/);
  assert.deepEqual(files, transformed(binary, example));

  const completions = join(command, "completions/unbraid.bash");
  const ask = `COMP_WORDS=(unbraid tr); COMP_CWORD=1; _unbraid unbraid tr unbraid`;
  const offered = run("bash", ["-c", `source "$0"; ${ask}; echo "\${COMPREPLY[@]}"`, completions]);
  assert.equal(offered, "transform\n");
  for (const file of ["LICENSE-APACHE", "LICENSE-MIT", "docs/cli.md"]) {
    assert.ok(existsSync(join(command, file)), file);
  }
});

/** A repository of the files under test. The checkout may be shallow, or have uncommitted work. */
function snapshot() {
  const repository = temporaryFolder();
  const git = (...args) => run("git", ["--git-dir", repository, ...args], { cwd: root });
  git("init", "--bare");
  git("--work-tree", root, "add", "--all");
  const settings = ["user.name=Test", "user.email=test@example.org", "commit.gpgSign=false"];
  const flags = settings.flatMap((setting) => ["-c", setting]);
  git("--work-tree", root, ...flags, "commit", "--no-verify", "--message", "Snapshot");
  return pathToFileURL(repository).href;
}

test("cargo install --git builds a command that transforms an example", () => {
  const prefix = temporaryFolder();
  const source = ["--git", snapshot(), "unbraid", "--locked"];
  // An optimised build from nothing would take longer than all other tests together, so
  // this one is not, and takes its dependencies from the build under test.
  const env = { ...process.env, CARGO_BUILD_BUILD_DIR: dirname(dirname(binary)) };
  run("cargo", ["install", ...source, "--debug", "--root", prefix], { cwd: prefix, env });

  const installed = join(prefix, "bin/unbraid");
  assert.match(run(installed, ["--version"]), /^unbraid \d+\.\d+\.\d+/);
  const files = transformed(installed, example);
  assert.match(files.get("chain.bpmn"), /ub:stage="chain"/);
  assert.match(files.get("local/buyer.bpmn"), /ub:stage="local"/);
});
