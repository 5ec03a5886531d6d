// The page object: it offers what a user does, and knows the selectors that all features share.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { after } from "node:test";
import { launchChromium } from "../support/chromium.js";
import { dist, serve } from "../support/index.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").Locator} Locator */
/** @typedef {import("playwright-core").BrowserContext} Context */
/** @typedef {import("node:test").TestContext} Test */
/**
 * @typedef {import("playwright-core").BrowserContextOptions & {
 *   url?: string,
 *   before?: (context: Context) => Promise<unknown>,
 *   expectedErrors?: RegExp,
 * }} Options `before` runs ahead of the first visit.
 */

const PATIENCE_MS = 60_000;
const AXE = createRequire(import.meta.url).resolve("axe-core/axe.min.js");

/** @type {Promise<[import("playwright-core").Browser, Awaited<ReturnType<typeof serve>>]> | undefined} */
let shared;
after(async () => {
  for (const running of (await shared) ?? []) await running.close();
});

export class Modeller {
  /**
   * Visits the page in a browser profile of its own. The test fails if the page logs an error.
   * @param {Test} test
   * @param {Options} [options]
   */
  static async open(test, { url, before, expectedErrors, ...settings } = {}) {
    const [browser, site] = await (shared ??= Promise.all([launchChromium(), serve(dist)]));
    const context = await browser.newContext({
      viewport: { width: 1366, height: 768 },
      reducedMotion: "reduce",
      serviceWorkers: "block",
      ...settings,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    /** @type {string[]} */
    const errors = [];
    context.on("weberror", (error) => errors.push(String(error.error())));
    context.on("console", (message) => {
      if (message.type() === "error") errors.push(message.text());
    });
    test.after(async () => {
      await context.close();
      assert.deepEqual(
        errors.filter((error) => !expectedErrors?.test(error)),
        [],
      );
    });
    await before?.(context);
    return new this(await context.newPage()).visit(url ?? site.url);
  }

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** @param {string} url */
  async visit(url) {
    await this.page.goto(url);
    await this.settled();
    return this;
  }

  /** Another tab of the same profile. */
  async newTab(url = this.page.url()) {
    return new Modeller(await this.page.context().newPage()).visit(url);
  }

  async reload() {
    await this.page.reload();
    await this.settled();
  }

  /** Waits until no pane expects an answer, and all that is in sight has been painted. */
  async settled() {
    const busy =
      "[aria-busy=true], .derived:not(.absent) > [data-painting], .editable[data-painting]";
    await this.page.locator(".shell").waitFor();
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(done)));
    await this.page.waitForFunction((busy) => !document.querySelector(busy), busy);
  }

  /**
   * @param {string} name the whole accessible name
   * @param {Page | Locator} [within]
   */
  button(name, within = this.page) {
    return within.getByRole("button", { name, exact: true });
  }

  /**
   * @param {string} title such as "Parties"
   * @param {"Pools" | "Side by side"} picture what to see, in a view that has both
   */
  async showView(title, picture = "Side by side") {
    await this.button(title, this.page.getByRole("navigation", { name: "Views" })).click();
    await (["Parties", "Play"].includes(title) ? this.showPicture(picture) : this.settled());
  }

  /** @param {"Pools" | "Side by side"} picture */
  async showPicture(picture) {
    await this.button(picture, this.page.getByRole("group", { name: "Picture" })).click();
    await this.settled();
  }

  /**
   * Picks from a menu.
   * @param {string | Locator} menu the name of one in the top bar, or any menu's button
   * @param {string | RegExp} item
   */
  async choose(menu, item) {
    const bar = this.page.getByRole("banner");
    await (typeof menu === "string" ? this.button(menu, bar) : menu).click();
    await this.page.getByRole("menuitem", { name: item }).first().click();
  }

  /** The menu that bears the open model's name. */
  get modelMenu() {
    return this.page.locator(".model-menu [aria-haspopup]");
  }

  /** Waits until the open model has this name. @param {string} name */
  async shows(name) {
    await this.modelMenu.getByText(name, { exact: true }).waitFor();
    await this.settled();
  }

  async newModel() {
    await this.choose("Open", "New model");
    await this.shows("Untitled");
  }

  /** @param {string} name such as "Supply chain" */
  async openExample(name) {
    await this.choose("Open", name);
    await this.shows(name);
  }

  /**
   * Picks a file, and waits for the model if its name is given.
   * @param {string | { name: string, mimeType: string, buffer: Buffer }} file
   * @param {string} [name]
   */
  async openFile(file, name) {
    await this.page.locator("#file-input").setInputFiles(file);
    if (name !== undefined) await this.shows(name);
  }

  /** @param {string} name */
  async renameModel(name, outcome = name) {
    await this.choose(this.modelMenu, "Rename…");
    await this.page.getByRole("dialog").getByRole("textbox").fill(name);
    await this.page.keyboard.press("Enter");
    await this.shows(outcome);
  }

  /** @param {string} key "global", "pia", "psa", "local/<actor id>" or "chain" */
  pane(key = "global") {
    return this.page.locator(`[data-pane=${JSON.stringify(key)}]`);
  }

  /** Shows or hides a pane. @param {string} key */
  async togglePane(key) {
    await this.page.locator(`[data-toggle=${JSON.stringify(key)}]`).click();
    await this.settled();
  }

  /**
   * A shape by its id, a data reference by "task@object", or a flow by "source/0". Only those in
   * or near sight exist.
   * @param {string} key
   */
  part(key, pane = "global") {
    return this.pane(pane).locator(`.part[data-key=${JSON.stringify(key)}]`);
  }

  /** The shapes and data references whose spoken description has `name`. @param {string | RegExp} name */
  named(name, pane = "global") {
    return this.pane(pane).getByRole("treeitem", { name });
  }

  /** Whether all of a part lies within its canvas. @param {string} key */
  async isInSight(key, pane = "global") {
    const part = this.part(key, pane);
    if ((await part.count()) === 0) return false;
    return part.evaluate((part) => {
      const [inner, outer] = [part, part.closest("svg") ?? part].map((it) =>
        it.getBoundingClientRect(),
      );
      const margins = [
        inner.left - outer.left,
        inner.top - outer.top,
        outer.right - inner.right,
        outer.bottom - inner.bottom,
      ];
      // A halo may be cut off.
      return margins.every((margin) => margin > -8);
    });
  }

  /** Zooms out until all of a diagram is in sight. */
  async fit(pane = "global") {
    await this.button("Fit", this.pane(pane)).click();
    await this.settled();
  }

  /** The spoken description of every shape of a small diagram, in the order of reading. */
  async read(pane = "global") {
    await this.fit(pane);
    return this.pane(pane).locator(".part.shape > title").allTextContents();
  }

  /** Waits for a message at the foot of the window. @param {string | RegExp} text */
  says(text) {
    return this.page.getByRole("log").getByText(text).waitFor();
  }

  /** The file that an action downloads. @param {() => Promise<unknown>} action */
  async download(action) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
  }

  /** The global model as the text of a BPMN file. */
  async savedFile() {
    return (await this.download(() => this.choose("Export", "BPMN file"))).bytes.toString();
  }

  /** The zip of all generated files. @param {string} target */
  async exportAll(target = "Plain BPMN") {
    return (await this.download(() => this.choose("Export", target))).bytes;
  }

  /** Fails on any serious or critical violation that axe-core finds now, in either theme. */
  async assertAccessible() {
    await this.page.evaluate(await readFile(AXE, "utf8"));
    for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.locator(`html[data-theme=${colorScheme}]`).waitFor();
      /** @type {import("axe-core").Result[]} */
      const found = await this.page.evaluate(
        `axe.run({ resultTypes: ["violations"] }).then((all) => all.violations)`,
      );
      const grave = found.filter(({ impact }) => impact === "serious" || impact === "critical");
      const lines = grave.flatMap(({ id, nodes }) =>
        nodes.map(
          (node) => `${colorScheme}: ${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`,
        ),
      );
      assert.deepEqual(lines, []);
    }
  }
}
