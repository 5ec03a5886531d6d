import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { generatedModels, temporaryFolder } from "../support/index.js";
import { TARGETS, exported, matching, saved, storedModels, textOf } from "./exports.js";
import { linterFor } from "./lint.js";
import { BPMN_SCHEMA, DMN_SCHEMA, violations } from "./schemas.js";

const models = [
  ...storedModels(),
  ...generatedModels({ count: 50 }),
  ...generatedModels({ count: 15, seed: 50, timed: true }),
];

test("saved global models are valid BPMN", () => {
  assert.deepEqual(violations(BPMN_SCHEMA, saved(models)), []);
});

test("the schema check notices a broken file", () => {
  const path = join(temporaryFolder(), "broken.bpmn");
  writeFileSync(path, textOf(saved([models[0]])[0]).replace(/ sourceRef="[^"]*"/, ""));
  assert.match(violations(BPMN_SCHEMA, [{ label: "broken", path }])[0], /^broken.*sourceRef/);
});

for (const target of TARGETS) {
  describe(`the target ${target}`, () => {
    let files;
    before(() => (files = exported(models, target)));

    test("writes valid BPMN", () => {
      assert.deepEqual(violations(BPMN_SCHEMA, matching(files, /\.bpmn$/)), []);
    });

    test("writes valid DMN", () => {
      assert.deepEqual(violations(DMN_SCHEMA, matching(files, /\.dmn$/)), []);
    });

    if (target === "bpmn") return;
    const lint = linterFor(target);

    test("passes Camunda's compatibility rules", async () => {
      for (const file of matching(files, /^local.*\.bpmn$/)) {
        // The rules pass over a process that is not executable.
        assert.match(textOf(file), /isExecutable="true"/, file.label);
        assert.deepEqual(await lint(textOf(file)), [], file.label);
      }
    });

    test("would not pass them without its engine's extensions", async () => {
      const [file] = matching(files, /^local.*\.bpmn$/);
      const bare = textOf(file).replace(/ camunda:\w+="[^"]*"|<zeebe:[^>]*\/>/g, "");
      assert.match((await lint(bare)).join(), /history-time-to-live|implementation/);
    });
  });
}
