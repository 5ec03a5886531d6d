// Our page, driven with the mouse and the keyboard. While a clock runs, nothing here uses
// Playwright's locators, whose searches would run on the very thread that is measured.

import { setTimeout as pause } from "node:timers/promises";
import { timeUntilPainted } from "./stopwatch.js";

/** @typedef {import("playwright-core").Page} Page */

const has = (/** @type {string} */ selector) =>
  `document.querySelector(${JSON.stringify(selector)})`;
const CANVAS = ".canvas.editable";
const PAINTED = `${CANVAS}:not([data-painting])`;
const SETTLED = `!${has(`[data-pane][aria-busy=true], .derived:not(.absent) > [data-painting], ${CANVAS}[data-painting]`)}`;
const FRAME_MS = 16;

export class Unbraid {
  /**
   * @param {Page} page
   * @param {string} url
   */
  static async open(page, url) {
    await page.addInitScript(noteFirstDiagram, `${CANVAS} .part`);
    await page.goto(url);
    await page.waitForFunction(has(`${PAINTED} .part`));
    const unbraid = new Unbraid(page);
    await unbraid.settled();
    return unbraid;
  }

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  async settled() {
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    await this.page.waitForFunction(SETTLED);
  }

  /** Also waits for verification and saving, which would otherwise slow the next measurement. */
  async idle() {
    await this.settled();
    await pause(1000);
    // A worker answers only once it has finished its job.
    await Promise.all(this.page.workers().map((worker) => worker.evaluate("0")));
  }

  /** The addresses that were asked for before the first diagram was in the document. */
  firstDownloads() {
    return this.page.evaluate(() => {
      const [shown] = performance.getEntriesByName("first-diagram");
      const resources = performance.getEntriesByType("resource");
      const early = resources.filter(({ startTime }) => startTime <= shown.startTime);
      return [location.href, ...early.map(({ name }) => name)];
    });
  }

  /**
   * @param {string} path
   * @param {string} task the id of a task that is in sight once the file is open
   */
  async timeOpening(path, task) {
    const choose = () => this.page.locator("#file-input").setInputFiles(path);
    const opened = has(`${PAINTED} .part[data-key="${task}"]`);
    return (await timeUntilPainted(this.page, "change", choose, { opened })).opened;
  }

  /** Docks every derived model below the canvas. */
  async showAllModels() {
    const keys = ["=pia", "=psa", '^="local/"', "=chain"];
    const hidden = this.page.locator(
      keys.map((key) => `[data-toggle${key}][aria-pressed=false]`).join(),
    );
    while ((await hidden.count()) > 0) await hidden.first().click();
  }

  /** @param {string} title */
  async showView(title) {
    const views = this.page.getByRole("navigation", { name: "Views" });
    await views.getByRole("button", { name: title, exact: true }).click();
    await this.idle();
  }

  /**
   * Appends a task through the Append menu, and then takes it back.
   * @param {string} task the id of the task that the new one is to follow
   */
  async timeInsertion(task) {
    const { page } = this;
    const part = `.part[data-key="${task}"]`;
    await page.locator(`${CANVAS} ${part}`).click({ force: true });
    await page.keyboard.press("a");
    await page.getByRole("option").first().waitFor();
    await this.idle();

    const workers = page.workers();
    for (const worker of workers) await worker.evaluate(() => performance.clearMeasures());
    // The new task takes over the selection.
    const canvas = has(`${PAINTED} .part.selected:not(${part})`);
    const press = () => page.keyboard.press("Enter");
    const times = await timeUntilPainted(page, "keydown", press, { canvas, panes: SETTLED });
    const durations = () => performance.getEntriesByName("derive").map(({ duration }) => duration);
    const byWorker = await Promise.all(workers.map((worker) => worker.evaluate(durations)));
    // One worker draws each pane. The other has a single job, which is to verify.
    const [jobs] = byWorker.toSorted((a, b) => b.length - a.length);
    const panes = await page.locator(".derived").count();
    if (jobs.length < panes) throw new Error(`${jobs.length} jobs drew ${panes} panes`);

    await page.keyboard.press("Escape");
    await page.keyboard.press("ControlOrMeta+z");
    await this.idle();
    return { ...times, derive: jobs.reduce((sum, duration) => sum + duration) };
  }

  /**
   * Opens the Parties view, which lays the pools out anew.
   * @param {string} task the id of a task that is in sight at their beginning
   */
  async timePools(task) {
    const views = this.page.getByRole("navigation", { name: "Views" });
    const tab = await views.getByRole("button", { name: "Parties", exact: true }).boundingBox();
    if (!tab) throw new Error("there is no Parties view");
    const click = () => this.page.mouse.click(tab.x + tab.width / 2, tab.y + tab.height / 2);
    const painted = has(`.pools .canvas:not([data-painting]) .part[data-key$=":${task}"]`);
    return (await timeUntilPainted(this.page, "click", click, { painted })).painted;
  }

  /** Shows the panes in place of the pools. */
  async showPanes() {
    await this.page.getByRole("button", { name: "Side by side" }).click();
    await this.idle();
  }

  /** Puts the mouse on the pane with the most shapes. */
  async pointAtPsa() {
    await this.page.locator("[data-pane=psa] .canvas").hover();
  }

  /** Scrolls down by several screens, and back. */
  pan() {
    return this.#turnWheel(120);
  }

  /** Zooms out until most of the model is in sight, and in again. */
  async zoom() {
    await this.page.keyboard.down("Control");
    await this.#turnWheel(15);
    await this.page.keyboard.up("Control");
  }

  /** @param {number} delta */
  async #turnWheel(delta) {
    for (const direction of [1, -1]) {
      for (let notch = 0; notch < 20; notch++) {
        await this.page.mouse.wheel(0, direction * delta);
        await pause(FRAME_MS);
      }
      await this.settled();
    }
  }

  /** Takes some steps in the Rules view. */
  async step() {
    const position = () => this.page.evaluate(`${has(".step-count")}.textContent`);
    for (let steps = 0; steps < 5; steps++) {
      const before = await position();
      await this.page.keyboard.press("ArrowRight");
      await this.settled();
      if ((await position()) === before) throw new Error(`the stepper stays at ${before}`);
    }
  }
}

/**
 * Runs in the page, before its own scripts.
 * @param {string} selector
 */
function noteFirstDiagram(selector) {
  new MutationObserver((_, observer) => {
    if (!document.querySelector(selector)) return;
    performance.mark("first-diagram");
    observer.disconnect();
  }).observe(document, { childList: true, subtree: true });
}
