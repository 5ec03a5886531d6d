// The page object for the verdict and for Play.

import { Modeller } from "./modeller.js";

export class Player extends Modeller {
  get verdict() {
    return this.page.getByRole("banner").locator(".verdict");
  }

  /** Waits until the top bar shows this verdict. @param {string} word */
  judges(word) {
    return this.verdict.getByText(word, { exact: true }).waitFor();
  }

  /**
   * Picks a file in the verdict's dialog, which must be open.
   * @param {{ name: string, mimeType: string, buffer: Buffer }} file
   */
  checkEdited(file) {
    return this.page.locator("#edited-input").setInputFiles(file);
  }

  get next() {
    return this.page.getByRole("region", { name: "Next" });
  }

  /** @param {string} task */
  offer(task) {
    return this.next.getByRole("group", { name: task, exact: true });
  }

  /** The names of the steps that wait for the user. */
  async offers() {
    await this.settled();
    return (await this.next.getByRole("heading").allTextContents()).sort();
  }

  /**
   * Does a task, and waits for the steps that follow by themselves.
   * @param {string} task
   * @param {{ choice?: string, values?: Record<string, string> }} [how]
   */
  async perform(task, { choice = "Do it", values = {} } = {}) {
    for (const [object, value] of Object.entries(values)) {
      await this.offer(task).getByLabel(object).fill(value);
    }
    await this.button(choice, this.offer(task)).click();
    await this.settled();
  }

  get clock() {
    return this.page.getByRole("group", { name: "Time", exact: true });
  }

  /** Lets time pass up to the next timer, which must be this far off. @param {string} time */
  async letPass(time) {
    await this.button(`Let ${time} pass`, this.clock).click();
    await this.settled();
  }

  /** The ids of the nodes that tokens wait before. @param {string} pane */
  async tokens(pane) {
    await this.settled();
    const tokens = this.pane(pane).locator(".token");
    return tokens.evaluateAll((all) => all.map((token) => token.getAttribute("data-at")).sort());
  }

  /** Opens a tab of the panel. @param {"Sequence" | "Messages" | "Transactions" | "Data"} tab */
  async record(tab) {
    const tabs = this.page.getByRole("group", { name: "Records" });
    await tabs.getByRole("button", { name: tab }).click();
    return this.page.locator(".play-record");
  }

  /** The ids of the global model's tasks in the sequence diagram, in order. */
  async tasksDone() {
    const rows = (await this.record("Sequence")).locator("[data-task]");
    return rows.evaluateAll((all) => all.map((row) => row.getAttribute("data-task")));
  }

  /** What a party holds, as one line of text. @param {string} actor */
  async holdings(actor) {
    const section = (await this.record("Data")).locator(`[data-owner=${JSON.stringify(actor)}]`);
    return (await section.innerText()).replace(/\s+/g, " ");
  }
}
