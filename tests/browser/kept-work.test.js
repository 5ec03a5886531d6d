import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Modeller } from "./modeller.js";
import { asFile, examplePath } from "./models.js";

const FOREIGN = readFileSync(join(import.meta.dirname, "files/lanes.bpmn"), "utf8");

test("work that only this browser has is named, and one download takes it to another", async (t) => {
  const countRequests = () => {
    // The blank page that a tab begins with has none.
    if (!navigator.storage) return;
    navigator.storage.persist = async () => (window.requests = (window.requests ?? 0) + 1);
  };
  const first = await Modeller.open(t, { before: (it) => it.addInitScript(countRequests) });
  assert.equal(await first.page.evaluate("window.requests"), undefined);
  await first.renameModel("Mine");
  const mine = await first.savedFile();
  await first.button("Saved in this browser and as a file").waitFor();
  await first.choose(first.modelMenu, "Make a copy");
  await first.button("Saved in this browser only").click();
  assert.equal(await first.page.evaluate("window.requests"), 1);
  await first.page.getByText("The browser has agreed to keep them").waitFor();
  const onlyHere = first.page.getByRole("button", { name: /Only here/ });
  assert.match(await onlyHere.innerText(), /^Mine \(copy\)/);
  await first.assertAccessible();
  const all = await first.download(() => first.button("Download all models").press("Enter"));
  await onlyHere.waitFor({ state: "detached" });

  const second = await Modeller.open(t);
  await second.openFile(asFile(mine), "Mine");
  await second.openFile(asFile(all.bytes.toString(), all.name));
  await second.page.getByText("Models added: 1. Already here: 1.").waitFor();
  await second.page.getByRole("button", { name: /^Mine \(copy\)/ }).click();
  await second.shows("Mine (copy)");
  await second.openFile(asFile("{}", "other.json"));
  await second.says("This file is not one that");
});

/** No test can work the system's file dialogs, so they give files of the origin's private disk. */
function pickFromPrivateDisk() {
  window.handleOf = async (name) =>
    (await navigator.storage.getDirectory()).getFileHandle(name, { create: true });
  window.showOpenFilePicker = async () => [await window.handleOf(window.picked)];
  window.showSaveFilePicker = ({ suggestedName }) => window.handleOf(suggestedName);
}

test("Save writes back, but asks before it replaces an original or a change", async (t) => {
  const modeller = await Modeller.open(t, {
    before: (it) => it.addInitScript(pickFromPrivateDisk),
  });
  const { page } = modeller;
  const read = (name) =>
    page.evaluate(async (name) => (await (await window.handleOf(name)).getFile()).text(), name);
  const write = (name, text) =>
    page.evaluate(
      async ([name, text]) => {
        const stream = await (await window.handleOf((window.picked = name))).createWritable();
        await stream.write(text);
        await stream.close();
      },
      [name, text],
    );
  const isSaved = () => modeller.button("Saved in this browser and as a file").waitFor();

  await write("repair.bpmn", FOREIGN);
  await modeller.choose("Open", "Open a file…");
  await modeller.button("Continue").click();
  await page.keyboard.press("Control+s");
  await page.getByRole("dialog", { name: "Replace repair.bpmn?" }).waitFor();
  await modeller.assertAccessible();
  await page.keyboard.press("Enter");
  await isSaved();
  assert.equal(await read("repair.bpmn"), FOREIGN);
  const own = await read("warranty-repair.bpmn");
  assert.equal(own, await modeller.savedFile());

  await modeller.openFile(examplePath("escrow"), "Escrow");
  await write("own.bpmn", own);
  await page.keyboard.press("Control+o");
  await modeller.shows("Warranty repair");
  await modeller.renameModel("Second");
  await modeller.choose(modeller.modelMenu, "Save to own.bpmn");
  await isSaved();
  assert.match(await read("own.bpmn"), /name="Second"/);

  await write("own.bpmn", "a colleague's work");
  await modeller.renameModel("Third");
  await page.keyboard.press("Control+s");
  await page.getByText("The file has changed since").waitFor();
  assert.equal(await read("own.bpmn"), "a colleague's work");
  await modeller.button("Replace the file").click();
  await isSaved();
  assert.match(await read("own.bpmn"), /name="Third"/);
});

test("an import's original and signs outlast a reload, and go with their model", async (t) => {
  const modeller = await Modeller.open(t);
  const { page } = modeller;
  const originals = (count) =>
    page.waitForFunction((count) => {
      caches.open("unbraid.originals").then(async (it) => (window.kept = (await it.keys()).length));
      return window.kept === count;
    }, count);
  await modeller.openFile(asFile(FOREIGN));
  await modeller.button("Continue").click();
  await originals(1);
  await modeller.reload();
  await modeller.pane().locator(".sign-added").first().waitFor();
  await modeller.showView("Original");
  await modeller.pane("original").waitFor();
  await modeller.choose(modeller.modelMenu, "Import report…");
  await page.getByRole("dialog").getByText("was given a rule task").waitFor();
  await page.keyboard.press("Escape");

  await modeller.choose(modeller.modelMenu, "All models…");
  await modeller.button("Delete Warranty repair").click();
  await modeller.button("Delete for good").click();
  await originals(0);
});
