import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../support/index.js";
import { Modeller } from "./modeller.js";

const sample = (file) => readFileSync(join(root, "web/worker/tests/samples", file), "utf8");

/** The names in the list of stored models, sorted. */
async function storedModels(modeller) {
  await modeller.choose(modeller.modelMenu, "All models…");
  await modeller.page.getByRole("dialog").waitFor();
  const names = await modeller.page.locator(".choice-list .ellipsis").allTextContents();
  await modeller.page.keyboard.press("Escape");
  return names.sort();
}

async function shareLink(modeller) {
  await modeller.choose(modeller.modelMenu, "Share a link…");
  await modeller.button("Copy").click();
  const link = await modeller.page.getByRole("textbox", { name: "Link" }).inputValue();
  await modeller.page.keyboard.press("Escape");
  return link;
}

test("several models are kept, across a reload and a killed tab", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.renameModel("First");
  await modeller.openExample("Supply chain");
  await modeller.reload();
  await modeller.shows("Supply chain");
  assert.deepEqual(await storedModels(modeller), ["First"]);

  await modeller.renameModel("Second");
  const { page } = modeller;
  const [address, debugging] = [page.url(), await page.context().newCDPSession(page)];
  debugging.send("Page.crash").catch(() => {});
  await page.waitForEvent("crash");
  const revived = await modeller.newTab(address);
  await revived.shows("Second");
  await revived.choose(revived.modelMenu, "First");
  await revived.part("Specify").waitFor();

  await revived.choose(revived.modelMenu, "All models…");
  await revived.button("Delete First").click();
  await revived.button("Delete for good").click();
  await revived.page.keyboard.press("Escape");
  await revived.shows("Second");
  assert.deepEqual(await storedModels(revived), ["Second"]);
});

test("two tabs on one model follow each other", async (t) => {
  const first = await Modeller.open(t);
  await first.renameModel("One");
  const second = await first.newTab();
  await second.renameModel("Two");
  await first.shows("Two");
  await first.page.getByRole("button", { name: /^Undo/ }).click();
  await second.shows("One");
  assert.deepEqual(await storedModels(second), ["One"]);
});

test("a tab that missed another's edit keeps both versions", async (t) => {
  const deafen = () =>
    addEventListener("storage", (event) => window.isDeaf && event.stopImmediatePropagation());
  const first = await Modeller.open(t, { before: (context) => context.addInitScript(deafen) });
  await first.renameModel("Base");
  const second = await first.newTab();
  await second.page.evaluate("window.isDeaf = true");
  await first.renameModel("Mine");
  await second.page.waitForFunction(() => JSON.stringify(localStorage).includes("Mine"));
  await second.renameModel("Yours", "Yours (conflicting copy)");
  await second.says("Both versions are kept");
  assert.deepEqual(await storedModels(second), ["Mine", "Yours (conflicting copy)"]);
});

test("two tabs that save at the same instant keep both versions", async (t) => {
  const first = await Modeller.open(t);
  await first.renameModel("Base");
  const second = await first.newTab();
  // For one moment the second tab still reads what it had, as a tab in another process may.
  await second.page.evaluate(() => {
    const [old, { getItem, setItem }] = [{ ...localStorage }, Storage.prototype];
    Storage.prototype.getItem = (key) => old[key] ?? null;
    Storage.prototype.setItem = function (...entry) {
      Object.assign(Storage.prototype, { getItem, setItem });
      this.setItem(...entry);
    };
  });
  await first.renameModel("Mine");
  await second.renameModel("Yours");
  await first.shows("Mine (conflicting copy)");
  assert.deepEqual(await storedModels(first), ["Mine (conflicting copy)", "Yours"]);
});

test("full storage is announced, with a download, until there is room again", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.renameModel("A");
  await modeller.page.evaluate(() => {
    for (let size = 1 << 22, at = 0; size >= 1; at++) {
      try {
        localStorage.setItem(`filler${at}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  const name = "A name that needs more room than is left";
  await modeller.renameModel(name);
  await modeller.page.getByRole("alert").getByText("storage is full").waitFor();
  modeller.page.once("dialog", (question) => question.dismiss());
  await modeller.choose("Open", "New model");
  const { bytes } = await modeller.download(() => modeller.button("Download the model").click());
  assert.ok(bytes.includes(name));

  await modeller.page.evaluate(() => localStorage.removeItem("filler0"));
  await modeller.renameModel("Saved again");
  await modeller.page.getByText("Saved in this browser").waitFor();
  assert.deepEqual(await storedModels(modeller), ["Saved again"]);
});

test("denied storage is announced, and the page works on", async (t) => {
  const deny = () => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get } });
  };
  const modeller = await Modeller.open(t, { before: (context) => context.addInitScript(deny) });
  await modeller.renameModel("Fleeting");
  await modeller.page.getByRole("alert").getByText("denies Unbraid its storage").waitFor();
  const { name } = await modeller.download(() => modeller.button("Download the model").click());
  assert.equal(name, "fleeting.bpmn");
});

test("a share link gives a copy, and never overwrites local work", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.renameModel("Shared");
  const [link, shared] = [await shareLink(modeller), await modeller.savedFile()];
  const stranger = await Modeller.open(t, { url: link });
  await stranger.shows("Shared");
  assert.equal(await stranger.savedFile(), shared);
  assert.equal(new URL(stranger.page.url()).hash, "");

  await modeller.renameModel("Changed since");
  await modeller.visit(link);
  await modeller.shows("Shared");
  await modeller.visit(link.slice(0, -200));
  await modeller.says("This link is cut off");
  assert.deepEqual(await storedModels(modeller), ["Changed since", "Shared"]);
});

test("a model that version 1 stored opens, and one of a later version is left alone", async (t) => {
  const modeller = await Modeller.open(t);
  const store = async (key, text) => {
    await modeller.page.evaluate(
      ([key, text]) => {
        localStorage.setItem(key, text);
        sessionStorage.setItem("unbraid.open", key);
      },
      [key, text],
    );
    await modeller.reload();
  };
  await store("unbraid.model.old", sample("stored-1.jsonl"));
  await modeller.shows("Insurance claim");

  const later = sample("stored-1.jsonl").replace('"version":1', '"version":4');
  await store("unbraid.model.new", later);
  await modeller.says("A later release of Unbraid saved this model");
  await modeller.renameModel("Another");
  assert.equal(await modeller.page.evaluate(() => localStorage["unbraid.model.new"]), later);
});

for (const [death, kill] of Object.entries({
  "is shut down": () => self.close(),
  crashes: () => reportError(new Error("staged crash")),
})) {
  test(`a worker that ${death} is announced and restarted`, async (t) => {
    const modeller = await Modeller.open(t, { expectedErrors: /staged crash/ });
    await modeller.renameModel("Survivor");
    const saved = await modeller.savedFile();
    for (const worker of modeller.page.workers()) await worker.evaluate(kill).catch(() => {});
    await modeller.says("stopped and was restarted");
    await modeller.togglePane("chain");
    await modeller.named(/^Start “Specify/, "chain").waitFor();
    assert.equal(await modeller.savedFile(), saved);
  });
}
