// What a user does, in any browser that has a driver. Clicks and keys are the browser's own.

import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { until } from "./driver.js";

/** @type {Record<string, string>} WebDriver's codes. */
const KEYS = { Control: "\uE009", Enter: "\uE006", Escape: "\uE00C" };

/**
 * Runs in the page: the middle of the first element that has the text, and that a click would hit.
 * @param {string} selector
 * @param {string} text
 */
function locate(selector, text) {
  for (const element of document.querySelectorAll(selector)) {
    if (!`${element.ariaLabel} ${element.textContent}`.includes(text)) continue;
    if (element.matches(":disabled")) continue;
    const box = element.getBoundingClientRect();
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
    const hit = document.elementFromPoint(x, y);
    // On a canvas, one element hears the pointer for all shapes.
    const listener = element.closest(".canvas") ?? element;
    if (box.width > 0 && listener.contains(hit)) return { x, y };
  }
  return null;
}

export class User {
  /** @param {import("./driver.js").Driver} driver */
  constructor(driver) {
    this.driver = driver;
  }

  /**
   * Calls a function in the page.
   * @template {unknown[]} Args
   * @template Result
   * @param {(...args: Args) => Result} script
   * @param {Args} args
   * @returns {Promise<Awaited<Result>>}
   */
  async evaluate(script, ...args) {
    const call = `(${script})(...${JSON.stringify(args)})`;
    const json = `Promise.resolve(${call}).then((it) => JSON.stringify(it ?? null))`;
    return JSON.parse(await this.driver.evaluate(json));
  }

  /** Loads the page anew, and notes its errors from then on. @param {string} url */
  async visit(url) {
    await this.driver.visit("about:blank");
    await this.driver.visit(url);
    await this.evaluate(() => {
      const note = (/** @type {unknown} */ error) => (sessionStorage.errors += `${error}\n`);
      sessionStorage.errors ??= "";
      addEventListener("error", ({ message }) => note(message));
      addEventListener("unhandledrejection", ({ reason }) => note(reason));
      console.error = note;
    });
    await this.sees(".shell");
  }

  /** All that the page has thrown or logged as an error. */
  errors() {
    return this.evaluate(() => sessionStorage.errors);
  }

  /** Waits until an element is in sight, and returns its middle. @param {string} selector */
  sees(selector, text = "") {
    return until(`${selector} ${text}`, () => this.evaluate(locate, selector, text));
  }

  /** @param {string} selector */
  async click(selector, text = "") {
    const place = await this.sees(selector, text);
    await this.#point({ type: "pointerMove", ...place }, PRESS, RELEASE);
  }

  /** @param {{ x: number, y: number }} from @param {{ x: number, y: number }} to */
  drag(from, to) {
    const places = [from, { x: from.x + 20, y: from.y }, { x: to.x, y: to.y + 2 }, to];
    const [first, ...moves] = places.map((place) => ({ type: "pointerMove", ...place }));
    return this.#point(first, PRESS, ...moves, RELEASE);
  }

  /** @param {string} menu its button @param {string} item */
  async choose(menu, item) {
    await this.click(".top-bar [aria-haspopup]", menu);
    await this.click("[role^=menuitem]", item);
  }

  /** Presses keys together. @param {string[]} keys */
  press(...keys) {
    return this.#keys(chord(keys));
  }

  /** @param {string} text */
  type(text) {
    return this.#keys([...text].flatMap((letter) => chord([letter])));
  }

  /** Waits for a download to be complete, and takes it. @param {string} name */
  async downloaded(name) {
    const folder = this.driver.downloads;
    // A download under way has a second file, or another name.
    const isDone = () =>
      readdirSync(folder).join() === name && readFileSync(join(folder, name)).length > 0;
    await until(`the download of ${name}`, isDone);
    const bytes = readFileSync(join(folder, name));
    rmSync(join(folder, name));
    return bytes;
  }

  /** @param {object[]} actions */
  #point(...actions) {
    return this.driver.perform({ type: "pointer", id: "mouse", actions });
  }

  /** @param {object[]} actions */
  #keys(actions) {
    return this.driver.perform({ type: "key", id: "keyboard", actions });
  }
}

const PRESS = { type: "pointerDown", button: 0 };
const RELEASE = { type: "pointerUp", button: 0 };

/** @param {string[]} keys */
function chord(keys) {
  const values = keys.map((key) => KEYS[key] ?? key);
  return [
    ...values.map((value) => ({ type: "keyDown", value })),
    ...values.toReversed().map((value) => ({ type: "keyUp", value })),
  ];
}
