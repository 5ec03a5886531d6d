// The page object's verbs for drawing.

import assert from "node:assert/strict";
import { Modeller } from "./modeller.js";

/** @typedef {import("playwright-core").Locator} Locator */
/** @typedef {{ x: number, y: number }} Point */

/** @param {Locator | Point} target */
export async function centre(target) {
  if ("x" in target) return target;
  const box = await target.boundingBox();
  assert.ok(box, `${target} is not on the page`);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export class Editor extends Modeller {
  /**
   * Opens an empty model, with the whole height of the window for its canvas.
   * @param {import("node:test").TestContext} test
   * @param {import("./modeller.js").Options} [options]
   */
  static async blank(test, options) {
    const editor = /** @type {Editor} */ (await this.open(test, options));
    await editor.newModel();
    await editor.togglePane("pia");
    await editor.togglePane("psa");
    return editor;
  }

  get palette() {
    return this.page.getByRole("complementary", { name: "Palette" });
  }

  get inspector() {
    return this.page.getByRole("region", { name: "Inspector" });
  }

  get problems() {
    return this.page.getByRole("region", { name: "Problems" });
  }

  get popup() {
    return this.page.locator(".popup");
  }

  get nameBox() {
    return this.page.locator(".name-box textarea");
  }

  /** A shape of the palette, or an actor or object of its lists. @param {string} name */
  listed(name) {
    return this.button(name, this.palette);
  }

  /** @param {string} name how its label begins */
  pad(name) {
    return this.page.locator(".pad").getByRole("button", { name });
  }

  /** A row of the inspector. @param {string} name */
  field(name) {
    return this.inspector.getByRole("group", { name, exact: true });
  }

  /** The shape whose spoken description begins with `name`. @param {string} name */
  shape(name) {
    const hasText = new RegExp(`^${name.replace(/[^\w\s]/g, "\\$&")}`);
    return this.pane().locator(".part.shape", { hasText });
  }

  /** Its outline, without the labels around it. @param {string} name */
  outline(name) {
    return this.shape(name).locator(".ub-outline").first();
  }

  /** The plus on a flow out of a shape. @param {string} name @param {number} [exit] the branch */
  async plus(name, exit = 0) {
    const id = await this.shape(name).first().getAttribute("data-key");
    return centre(this.page.locator(`.flow-plus[data-flow="${id}/${exit}"]`).first());
  }

  /** @param {Locator | Point} target @param {Parameters<import("playwright-core").Mouse["click"]>[2]} [how] */
  async click(target, how) {
    const { x, y } = await centre(target);
    await this.page.mouse.click(x, y, how);
  }

  /** Clicks a shape, once the pad of another is out of the way. @param {string} name */
  async select(name) {
    await this.keys("Escape", "Escape");
    await this.click(this.outline(name));
  }

  /** Presses and moves, without letting go. @param {Locator | Point} from @param {Locator | Point} to */
  async hold(from, to) {
    const [start, end] = [await centre(from), await centre(to)];
    await this.page.mouse.move(start.x, start.y);
    await this.page.mouse.down();
    await this.page.mouse.move(end.x, end.y, { steps: 3 });
  }

  /** @param {Locator | Point} from @param {Locator | Point} to */
  async drag(from, to) {
    await this.hold(from, to);
    await this.page.mouse.up();
  }

  /** @param {string[]} keys */
  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Types into whatever has the keyboard, and confirms. @param {string} text */
  async enter(text) {
    await this.page.keyboard.insertText(text);
    await this.keys("Enter");
  }

  /** Types into the box that has opened for a name. @param {string} name */
  async name(name) {
    await this.nameBox.waitFor();
    await this.enter(name);
  }

  /** Clicks a choice of the open pop-up. @param {string} label */
  async pick(label) {
    const named = this.page.getByText(label, { exact: true });
    await this.popup.getByRole("option").filter({ has: named }).click();
  }

  /** Opens a pop-up by its key, and takes the first match. @param {string} key @param {string} query */
  async command(key, query) {
    await this.keys(key);
    await this.popup.waitFor();
    await this.enter(query);
  }

  /** Waits until the problems are summed up so. @param {string} summary */
  checks(summary) {
    return this.problems.getByText(summary, { exact: true }).waitFor();
  }

  /** What a screen reader hears of each shape of a small model, in the order of reading. */
  async shapes() {
    await this.settled();
    return this.pane().locator(".part.shape > title").allTextContents();
  }

  /** The first words of each shape's description, as one line. */
  async summary() {
    return (await this.shapes()).map((spoken) => spoken.split(", ")[0]).join(" | ");
  }
}
