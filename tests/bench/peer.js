// bpmn-js, given the same file through a file input, and the same edit through a key.

import { join } from "node:path";
import { root } from "../support/index.js";
import { timeUntilPainted } from "./stopwatch.js";

/** @typedef {import("playwright-core").Page} Page */

const FOLDER = join(root, "tests/node_modules/bpmn-js/dist");
export const PEER_FILES = [
  "bpmn-modeler.production.min.js",
  "assets/diagram-js.css",
  "assets/bpmn-js.css",
  "assets/bpmn-font/css/bpmn-embedded.css",
].map((file) => join(FOLDER, file));

export class Peer {
  /** @param {Page} page */
  static async open(page) {
    await page.setContent(`<input type="file" hidden><main style="position:fixed;inset:0"></main>`);
    for (const path of PEER_FILES) {
      await (path.endsWith(".js") ? page.addScriptTag({ path }) : page.addStyleTag({ path }));
    }
    await page.evaluate(start);
    return new Peer(page);
  }

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** @param {string} path */
  async timeOpening(path) {
    await this.page.evaluate(() => delete document.body.dataset.opened);
    const choose = () => this.page.locator("input[type=file]").setInputFiles(path);
    const opened = "document.body.dataset.opened";
    return (await timeUntilPainted(this.page, "change", choose, { opened })).opened;
  }

  /**
   * Inserts a task, and then takes it back.
   * @param {string} task the id of the task that the new one is to follow
   */
  async timeInsertion(task) {
    const shapes = await this.page.evaluate((task) => {
      document.body.dataset.after = task;
      return Number(document.body.dataset.inserted ?? 0);
    }, task);
    const press = () => this.page.keyboard.press("F9");
    const canvas = `document.body.dataset.inserted > ${shapes}`;
    const times = await timeUntilPainted(this.page, "keydown", press, { canvas });
    await this.page.evaluate(() => dispatchEvent(new Event("undo")));
    return times.canvas;
  }
}

/** Runs in the page, and reports through the body's data attributes. */
function start() {
  const modeler = new (Reflect.get(window, "BpmnJS"))({ container: "main" });
  const state = document.body.dataset;
  const input = /** @type {HTMLInputElement} */ (document.querySelector("input"));
  input.addEventListener("change", async () => {
    await modeler.importXML(await input.files?.[0].text());
    state.opened = "yes";
  });
  addEventListener("undo", () => modeler.get("commandStack").undo());
  // What dropping a task on a flow does. Unlike ours, this edit moves nothing out of the way.
  addEventListener("keydown", () => {
    const before = modeler.get("elementRegistry").get(state.after);
    const flow = before.outgoing.find(
      (/** @type {{ type: string }} */ { type }) => type === "bpmn:SequenceFlow",
    );
    const [from, to] = flow.waypoints;
    const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    const task = modeler.get("modeling").createShape({ type: "bpmn:Task" }, middle, flow);
    if (task.incoming.length !== 1 || task.outgoing.length !== 1) throw new Error("not inserted");
    state.inserted = `${Number(state.inserted ?? 0) + 1}`;
  });
}
