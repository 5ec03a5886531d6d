// The editor of decision tables, and the pane with the contract.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { unzipSync } from "fflate";
import { filesBelow, generatedModels, root, temporaryFolder, unbraid } from "../support/index.js";
import { Editor } from "./editor.js";
import { asFile, examplePath, renamedExample } from "./models.js";

class Tables extends Editor {
  get table() {
    return this.field("Decision table");
  }

  get source() {
    return this.pane("contract").getByRole("region", { name: "Source" });
  }

  async selectPart(key) {
    await this.fit();
    await this.click(this.part(key).locator(".ub-outline").first());
  }

  cell(name) {
    return this.table.getByLabel(name, { exact: true });
  }

  async setCell(name, text) {
    await this.cell(name).fill(text);
    await this.keys("Enter");
  }

  /** Waits until the contract has this code. */
  compiles(code) {
    return this.source.getByText(code).waitFor();
  }
}

test("a table is edited, checked, tried out and compiled", async (t) => {
  const editor = await Tables.open(t);
  for (const pane of ["pia", "psa", "contract"]) await editor.togglePane(pane);
  await editor.openExample("Insurance claim");
  await editor.selectPart("Route");
  await editor.source.locator(".lit", { hasText: "if (data.claimedAmount <= 100)" }).waitFor();

  await editor.setCell("Row 2, Claimed amount", "cheap");
  await editor.table.getByText("Row 2, Claimed amount: expected a whole number").waitFor();
  await editor.problems.getByText("cannot test “Claimed amount” in row 2").waitFor();
  await editor.assertAccessible();
  await editor.setCell("Row 2, Claimed amount", "< 50");
  await editor.compiles("if (data.claimedAmount < 50)");
  await editor.cell("Row 2, Claimed amount").fill("never mind");
  await editor.keys("Escape");
  assert.equal(await editor.cell("Row 2, Claimed amount").inputValue(), "< 50");

  await editor.button("Add row", editor.table).click();
  await editor.setCell("Row 4, Cause", "fire");
  await editor.cell("Row 4, outcome").selectOption({ label: "small claim" });
  await editor.compiles('if (_hashOf(data.cause) == keccak256("fire")) return RouteOutcome.Small;');

  await editor.button("Enlarge the table").click();
  const dialog = editor.page.getByRole("dialog");
  await dialog.getByLabel("Try Claimed amount").fill("7000");
  for (const [cause, outcome] of Object.entries({ storm: "needs a survey", fire: "small claim" })) {
    await dialog.getByLabel("Try Cause").fill(cause);
    await dialog.getByLabel("Outcome of the trial").getByText(outcome).waitFor();
  }
  await editor.assertAccessible();
  await editor.keys("Escape");

  await editor.button("Remove the table").click();
  await editor.pane("contract").getByText("Before deploying").waitFor();
  await editor.page.getByRole("banner").getByRole("button", { name: /^Undo/ }).click();
  assert.equal(await editor.cell("Row 4, Cause").inputValue(), '"fire"');
});

test("a new table starts from what its task reads, and is saved", async (t) => {
  const editor = await Tables.open(t);
  const notation = "A[p1 w:tier w:city]; R[p1 r:tier c]; xor[p1]{ B[p1] | C[p1] }";
  await editor.openFile(generatedModels({ notation })[0].path);
  await editor.part("R").waitFor();
  await editor.selectPart("R");
  await editor.button("Add a table").click();
  await editor.setCell("Row 1, tier", "gold, silver");
  await editor.choose(editor.button("Add column"), "city");
  await editor.setCell("Row 1, city", 'not("<Graz>")');
  const cells = [...(await editor.savedFile()).matchAll(/<ub:test>(.*?)<\/ub:test>/g)];
  assert.deepEqual(
    cells.map(([, text]) => text.replaceAll("&quot;", '"')),
    ['"gold", "silver"', 'not("&lt;Graz&gt;")'],
  );

  await editor.togglePane("contract");
  await editor.pane("contract").getByText("needs no contract").waitFor();
});

test("undo works in a cell, and in the enlarged table", async (t) => {
  const editor = await Tables.open(t);
  await editor.openExample("Insurance claim");
  await editor.selectPart("Route");
  const before = await editor.savedFile();
  await editor.setCell("Row 2, Claimed amount", "< 77");
  await editor.keys("ControlOrMeta+z");
  assert.equal(await editor.savedFile(), before);

  await editor.button("Enlarge the table").click();
  const dialog = editor.page.getByRole("dialog");
  await editor.button("Delete row 2", dialog).click();
  await dialog.locator(".add-row:focus").waitFor();
  await editor.keys("ControlOrMeta+z", "Escape");
  assert.equal(await editor.savedFile(), before);
});

test("the pane and the downloads hold what the command writes", async (t) => {
  const folder = temporaryFolder();
  copyFileSync(join(root, "examples/procurement/Hooks.sol"), join(folder, "Hooks.sol"));
  unbraid("contract", examplePath("procurement"), "--out", folder);
  const written = (file) => readFileSync(join(folder, file), "utf8");
  const editor = await Tables.open(t);
  await editor.showView("Parties");
  assert.equal(await editor.source.textContent(), written("Process.sol"));

  const zip = await editor.download(() => editor.choose("Export", /^Contract, with hooks/));
  assert.deepEqual(
    new Map(Object.entries(unzipSync(zip.bytes)).map(([name, it]) => [name, `${Buffer.from(it)}`])),
    new Map(filesBelow(folder).map((name) => [name, written(name)])),
  );
  const alone = await editor.download(() => editor.choose("Export", /^Contract, without/));
  assert.deepEqual([alone.name, `${alone.bytes}`], ["Process.sol", written("Process.sol")]);

  await editor.selectPart("Refund");
  await editor.source.locator(".lit", { hasText: "function _onRefundTheDeposit" }).waitFor();

  const markup = '<img src="x">';
  await editor.openFile(asFile(renamedExample({ Procurement: "Marked", Buyer: markup })), "Marked");
  await editor.source.getByText(markup).first().waitFor();
  assert.equal(await editor.source.locator("img").count(), 0);
  await editor.button("Hooks.sol").click();
  await editor.compiles("contract Marked is Process");
});

test("the pane shows a contract with deadlines, and says which timer lacks its time", async (t) => {
  const folder = temporaryFolder();
  unbraid("contract", examplePath("escrow"), "--out", folder);
  const editor = await Tables.open(t);
  for (const pane of ["pia", "psa", "contract"]) await editor.togglePane(pane);
  await editor.openFile(examplePath("escrow"));
  await editor.compiles("function fireTimer");
  const written = readFileSync(join(folder, "Process.sol"), "utf8");
  assert.equal(await editor.source.textContent(), written);
  await editor.selectPart("Ship");
  await editor.source.locator(".lit", { hasText: "_requireRun(c, STEP_END_DELIVER" }).waitFor();

  const model = readFileSync(examplePath("escrow"), "utf8");
  await editor.openFile(asFile(model.replace("<bpmn:timeDuration>P30D</bpmn:timeDuration>", "")));
  await editor.pane("contract").getByText("The timer of “Fulfil the order” has no time").waitFor();
});

test("for Fabric, the pane and the downloads hold what the command writes", async (t) => {
  const [model, module, all] = [
    examplePath("insurance-claim"),
    temporaryFolder(),
    temporaryFolder(),
  ];
  unbraid("contract", model, "--out", module, "--ledger", "fabric");
  unbraid("transform", model, "--out", all, "--target", "camunda7", "--ledger", "fabric");
  const editor = await Tables.open(t);
  for (const pane of ["pia", "psa", "contract"]) await editor.togglePane(pane);
  await editor.openFile(examplePath("escrow"));
  await editor.button("Fabric", editor.pane("contract")).click();
  await editor.pane("contract").getByText("Fabric has no coin").waitFor();

  await editor.openExample("Insurance claim");
  await editor.selectPart("Route");
  await editor.source.locator(".lit", { hasText: "if data.GetClaimedAmount() <= 100" }).waitFor();
  const source = readFileSync(join(module, "process/process.go"), "utf8");
  assert.equal(await editor.source.textContent(), source);
  for (const [item, folder] of [
    [/^Chaincode, with hooks/, module],
    [/^Camunda 7/, all],
  ]) {
    const zip = await editor.download(() => editor.choose("Export", item));
    assert.deepEqual(
      new Map(
        Object.entries(unzipSync(zip.bytes)).map(([name, it]) => [name, `${Buffer.from(it)}`]),
      ),
      new Map(filesBelow(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")])),
    );
  }

  await editor.button("Export").click();
  await editor.page.getByRole("menuitemradio", { name: "Ethereum" }).click();
  await editor.page.getByRole("menuitem", { name: /^Contract, with hooks/ }).waitFor();
  await editor.compiles("abstract contract Process");
  await editor.assertAccessible();
});
