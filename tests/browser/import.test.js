import assert from "node:assert/strict";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import { temporaryFolder, tryUnbraid } from "../support/index.js";
import { Editor } from "./editor.js";
import { asFile } from "./models.js";

const pathOf = (stem) => join(import.meta.dirname, "files", `${stem}.bpmn`);
const dialogOf = (editor, name) => editor.page.getByRole("dialog", { name });
const definitions = (content) =>
  `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">${content}</definitions>`;
const flow = (from, to) =>
  `<sequenceFlow id="${from}_${to}" sourceRef="${from}" targetRef="${to}"/>`;

test("a foreign file with lanes is imported, gets badges and is exported", async (t) => {
  const editor = await Editor.open(t);
  // Saving would choose this very name.
  await editor.openFile(asFile(readFileSync(pathOf("lanes"), "utf8"), "Warranty-Repair.bpmn"));
  const report = dialogOf(editor, "Imported Warranty-Repair.bpmn");
  await report.waitFor();
  await editor.assertAccessible();

  const command = tryUnbraid("import", pathOf("lanes"), "--out", join(temporaryFolder(), "a.bpmn"));
  const notesIn = (text) => [...text.matchAll(/^ *- (.*)/gm)].map(([, note]) => note).sort();
  const notes = notesIn(command.stdout + command.stderr);
  assert.match(notes.join(), /“Mended” and “Declined” became one.*original layout/);
  assert.deepEqual((await report.locator("li > span").allTextContents()).sort(), notes);
  const kept = await editor.download(() => editor.button("Download the report").click());
  assert.deepEqual(notesIn(kept.bytes.toString()), notes);

  await editor.button("Continue").click();
  await editor.choose(editor.modelMenu, "Import report…");
  const added = report.getByRole("listitem").filter({ hasText: "was given a rule task" });
  await editor.button("Show", added).click();
  await editor.inspector.getByText("Rule task").waitFor();

  const setBadge = (name) => editor.field("Chain badge").getByText(name, { exact: true }).click();
  await editor.fit();
  await editor.select("Report the fault");
  await setBadge("Tracked");
  await editor.select("Inspect");
  await setBadge("Tracked");
  await editor.select("Collect");
  await setBadge("On-chain");
  await editor.listed("Fault").click();
  await setBadge("Digest");
  await editor.problems.getByRole("button", { name: "Hand it to the chain" }).click();
  await editor.checks("No problems");

  const files = unzipSync(await editor.exportAll());
  assert.deepEqual(Object.keys(files).sort(), [
    "chain.bpmn",
    "local/owner.bpmn",
    "local/workshop.bpmn",
    "pia.bpmn",
    "psa.bpmn",
  ]);
  const [chain, workshop] = ["chain", "local/workshop"].map((it) => strFromU8(files[`${it}.bpmn`]));
  assert.match(chain, /id="collect"[^>]* ub:exec="onChain"/);
  assert.match(chain, /id="fault"[^>]* ub:storage="digest"/);
  assert.match(workshop, /userTask id="inspect"[^>]* ub:exec="tracked"/);
  assert.match(workshop, /userTask id="inspect"[^>]* camunda:candidateGroups="mechanics"/);
  const saved = await editor.download(() => editor.choose("Export", "BPMN file"));
  assert.equal(saved.name, "warranty-repair-unbraid.bpmn");
});

test("of several processes the user picks one, and another if that is refused", async (t) => {
  const editor = await Editor.open(t);
  const file = definitions(`
    <process id="hire" name="Hiring"><task id="a" name="Interview"/></process>
    <process id="pay" name="&lt;b&gt;Payroll"><task id="b" name="Pay"/></process>
    <process id="audit"><task id="c"/><sequenceFlow sourceRef="c" targetRef="gone"/></process>`);
  await editor.openFile(asFile(file));
  const choices = dialogOf(editor, "Which process?").getByRole("listitem");
  await choices.first().waitFor();
  assert.deepEqual(
    (await choices.allInnerTexts()).map((text) => text.split(/\n+/)),
    [
      ["Hiring", "hire", "1 task"],
      ["<b>Payroll", "pay", "1 task"],
      ["Unnamed process", "audit", "1 task"],
    ],
  );
  await editor.assertAccessible();

  await choices.last().click();
  await dialogOf(editor, "was not opened").getByText("leads to no node").waitFor();
  await editor.button("Pick another process").click();
  await choices.nth(1).click();
  await dialogOf(editor, "Imported")
    .getByText(/not opened.*Hiring/)
    .waitFor();
  await editor.button("Continue").click();
  await editor.shows("<b>Payroll");
  await editor.showView("Model");
  assert.match(await editor.summary(), /^[^|]*\| Pay \|[^|]*$/);
});

test("obstacles are marked on the file's own diagram, and the open model stays", async (t) => {
  const editor = await Editor.open(t);
  const before = await editor.savedFile();
  await editor.openFile(pathOf("obstacles"));
  const dialog = dialogOf(editor, "obstacles.bpmn was not opened");
  const picture = dialog.getByRole("img", { name: "diagram" });
  await picture.waitFor();
  const entries = await dialog.getByRole("listitem").allTextContents();
  assert.equal(entries.length, 3);
  assert.match(entries[0], /^1.*“Read the paper” undoes earlier work.*line 8.*Put the tasks/);
  assert.match(entries[1], /^2.*“Two weeks”.*Let it interrupt the activity/);
  assert.match(entries[2], /^3.*“What is needed\?”.*Spell its rule out/);
  assert.deepEqual((await picture.locator(".blamed").allTextContents()).sort(), [
    "Read the paper",
    "Two weeks",
    "What is needed?",
  ]);
  assert.match(await picture.textContent(), /<img src=x>/);
  await editor.assertAccessible();

  const isInSight = async (part) => {
    const [inner, outer] = [await part.boundingBox(), await picture.boundingBox()];
    return inner.x > outer.x && inner.x + inner.width < outer.x + outer.width;
  };
  const [first, , third] = await picture.locator(".number").all();
  assert.ok(await isInSight(first));
  const { x, y, width } = await picture.boundingBox();
  await editor.drag({ x: x + width - 20, y: y + 20 }, { x: x + 20, y: y + 20 });
  assert.ok(!(await isInSight(third)));
  await editor.button("Show obstacle 3 in the diagram").click();
  await picture.locator(".ring").waitFor();
  assert.ok(await isInSight(third));

  await editor.button("Back to my model").click();
  assert.equal(await editor.savedFile(), before);
});

/** Sub-processes, or exclusive blocks, each inside the one before. */
const NESTED = {
  subProcesses(depth) {
    const opening = Array.from({ length: depth }, (_, level) => `<subProcess id="s${level}">`);
    return `${opening.join("")}<task id="core"/>${"</subProcess>".repeat(depth)}`;
  },
  gateways(depth) {
    const level = (_, n) => {
      const [first, last] = n + 1 < depth ? [`s${n + 1}`, `j${n + 1}`] : ["core", "core"];
      const flows = flow(`s${n}`, first) + flow(last, `j${n}`) + flow(`s${n}`, `j${n}`);
      return `<exclusiveGateway id="s${n}"/><exclusiveGateway id="j${n}"/>${flows}`;
    };
    return `<task id="core"/>${Array.from({ length: depth }, level).join("")}`;
  },
};

test("files at the nesting limit work, and those past a limit are refused", async (t) => {
  const editor = await Editor.open(t);
  const assertRefused = async (file, reason) => {
    await editor.openFile(file);
    await dialogOf(editor, "was not opened").getByText(reason).first().waitFor();
    await editor.button("Back to my model").click();
  };
  for (const [name, nest] of Object.entries(NESTED)) {
    const file = (depth) =>
      asFile(definitions(`<process id="p" name="${name}">${nest(depth)}</process>`));
    await editor.openFile(file(100), name);
    await editor.button("Continue").click();
    assert.match(strFromU8(unzipSync(await editor.exportAll())["psa.bpmn"]), /id="core"/);
    await editor.reload();
    await editor.shows(name);
    await assertRefused(file(101), /limit of 100/);
    await assertRefused(file(3000), /limit of 100/);
  }
  const huge = join(temporaryFolder(), "huge.bpmn");
  writeFileSync(huge, "");
  truncateSync(huge, 2 ** 30);
  await assertRefused(huge, /limit of 50 MiB/);
  await assertRefused(asFile(`<!DOCTYPE d [<!ENTITY e "e">]>${definitions("&e;")}`), /DTD|entit/);
  await editor.shows("gateways");
});
