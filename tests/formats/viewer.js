// bpmn-js in Chromium.

import { fileURLToPath } from "node:url";
import { launchChromium } from "../support/chromium.js";

const BUNDLE = import.meta.resolve("bpmn-js/dist/bpmn-viewer.production.min.js");

export class Viewer {
  static async open() {
    const browser = await launchChromium();
    const page = await browser.newPage();
    await page.addScriptTag({ path: fileURLToPath(BUNDLE) });
    await page.evaluate("window.viewer = new BpmnJS({ container: document.body }); undefined");
    return new Viewer(browser, page);
  }

  /**
   * @param {import("playwright-core").Browser} browser
   * @param {import("playwright-core").Page} page has the viewer as `window.viewer`
   */
  constructor(browser, page) {
    this.browser = browser;
    this.page = page;
  }

  close() {
    return this.browser.close();
  }

  /**
   * Opens a file. Returns bpmn-js's warnings, and the elements that it leaves undrawn.
   * @param {string} xml
   * @returns {Promise<string[]>}
   */
  complaints(xml) {
    return this.page.evaluate(async (xml) => {
      const viewer = Reflect.get(window, "viewer");
      /** @type {{ warnings: Error[] }} */
      const { warnings } = await viewer.importXML(xml);
      const drawn = viewer.get("elementRegistry");
      const lists = ["participants", "messageFlows", "flowElements"];
      /** @type {(element: any) => { id: string, $type: string }[]} */
      const parts = (element) =>
        [...lists, "dataInputAssociations", "dataOutputAssociations"]
          .flatMap((list) => element[list] ?? [])
          .flatMap((part) => [part, ...parts(part)]);
      /** @type {unknown[]} */
      const roots = viewer.getDefinitions().rootElements;
      const undrawn = roots
        .flatMap(parts)
        .filter((part) => part.$type !== "bpmn:DataObject" && !drawn.get(part.id));
      return [...warnings.map((it) => it.message), ...undrawn.map((it) => `${it.id} is not drawn`)];
    }, xml);
  }
}
