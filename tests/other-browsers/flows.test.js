// The main flows, in the browsers that the `browser` suite does not use. Each goes on from the last.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import { dist, root, serve } from "../support/index.js";
import { until } from "./driver.js";
import { launchFirefox } from "./firefox.js";
import { User } from "./user.js";
import { launchWebKit } from "./webkit.js";

const SHAPE = "[data-pane=global] .part.shape";
const NAME_BOX = ".name-box textarea:focus";
const VIEW = "nav[aria-label=Views] button";

const FLOWS = {
  async "the first diagram shows, and is verified"(user, url) {
    await user.visit(url);
    await user.sees(SHAPE, "Specify the goods");
    await user.sees("[data-pane=pia] .part.shape", "Hand over");
    await user.sees(".verdict", "Verified");
  },

  async "a task is drawn and named, and undo takes it back"(user) {
    await user.choose("Open", "New model");
    await user.sees(".model-menu", "Untitled");
    await user.drag(await user.sees(".palette button", "Task"), await user.sees(".flow-plus"));
    await user.sees(NAME_BOX);
    await user.type("order goods");
    await user.press("Enter");
    await user.sees(SHAPE, "order goods");

    await user.click(".pad button", "Append task");
    await user.sees(NAME_BOX);
    await user.type("ship");
    await user.press("Enter");
    await user.sees(SHAPE, "ship");
    await user.press("Control", "z");
    const texts = () =>
      user.evaluate(
        (all) => [...document.querySelectorAll(all)].map((it) => it.textContent),
        SHAPE,
      );
    await until("the undo", async () => !(await texts()).join().includes("ship"));
  },

  async "a text box grows with its text"(user) {
    const box = ".inspector textarea";
    const height = () => user.evaluate((box) => document.querySelector(box).offsetHeight, box);
    await user.click(box);
    const before = await height();
    await user.type("a name that is long enough to need a second line");
    await until("a higher box", async () => (await height()) > before);
    await user.press("Escape");
  },

  async "a reload keeps the model"(user, url) {
    await user.visit(url);
    await user.sees(SHAPE, "order goods");
  },

  async "another tool's file is imported"(user) {
    await user.driver.chooseFile("#file-input", join(root, "tests/browser/files/lanes.bpmn"));
    await user.click("dialog button", "Continue");
    await user.sees(".model-menu", "Warranty repair");
    await user.sees(`${VIEW}[aria-pressed=true]`, "Original");
    await user.sees(".verdict", "Verified");
  },

  async "the original is kept too"(user, url) {
    await user.visit(url);
    await user.sees(VIEW, "Original");
  },

  async "Parties shows each party's share"(user) {
    await user.click(VIEW, "Parties");
    await user.sees("[data-pane=collaboration] [aria-expanded]", "Workshop");
    await user.click("[aria-label=Picture] button", "Side by side");
    await user.sees(".view .part.shape", "Take over from Owner");
  },

  async "the export downloads"(user) {
    await user.choose("Export", "Plain BPMN");
    const files = unzipSync(await user.downloaded("warranty-repair-bpmn.zip"));
    assert.match(strFromU8(files["psa.bpmn"]), /Take over from Owner/);
    await user.choose("Export", "PNG picture");
    assert.equal((await user.downloaded("warranty-repair.png")).toString("latin1", 1, 4), "PNG");
  },

  async "a share link opens the model"(user) {
    await user.choose("Warranty repair", "Share a link");
    const link = await until("the link", () =>
      user.evaluate(() => document.querySelector("dialog input")?.value),
    );
    await user.evaluate(() => localStorage.clear());
    await user.visit(link);
    await user.sees(".toast", "your own copy");
    await user.sees(".model-menu", "Warranty repair");
  },

  async "Help opens the glossary"(user) {
    await user.choose("Help", "Glossary");
    await user.sees(".manual h5", "PiA");
  },
};

for (const [name, launch] of Object.entries({ Firefox: launchFirefox, WebKit: launchWebKit })) {
  test(name, async (t) => {
    const site = await serve(dist);
    const running = [site.close];
    t.after(async () => {
      for (const stop of running.toReversed()) await stop();
    });
    // The server is the browser's proxy too. It forwards nothing, so nothing else can be reached.
    const user = new User(await launch((stop) => running.push(stop), new URL(site.url)));
    for (const [title, flow] of Object.entries(FLOWS)) {
      let hasPassed = false;
      await t.test(title, async () => {
        await flow(user, site.url);
        assert.equal(await user.errors(), "");
        hasPassed = true;
      });
      if (!hasPassed) break;
    }
  });
}
