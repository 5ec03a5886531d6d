import { CLERK, vendor } from "./webapps.js";

/** One party's Tasklist in a browser, as its people use it. It owns all selectors. */
export class Tasklist {
  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
    this.form = page.locator(".task-card :is(.form-container form, .fjs-form)");
    this.completeButton = page.getByRole("button", { name: "Complete", exact: true });
    /** @type {Error[]} What scripts threw, and nothing caught. */
    this.errors = [];
    page.on("pageerror", (error) => this.errors.push(error));
  }

  /**
   * @param {import("playwright-core").Browser} browser
   * @param {import("../engines/lab/host.js").Engine} engine
   */
  static async logIn(browser, { port, path }) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 1100 }, locale: "en" });
    page.setDefaultTimeout(60_000);
    await page.goto(`http://127.0.0.1:${port}/${vendor}/app/tasklist/${path.split("/").pop()}/`);
    await page.getByPlaceholder("Username").fill(CLERK.id);
    await page.getByPlaceholder("Password").fill(CLERK.password);
    await page.getByRole("button", { name: "Log in" }).click();
    await page.getByText("All tasks").first().waitFor();
    return new Tasklist(page);
  }

  /**
   * Picks a task from the list, and waits for its form.
   * @param {{ id: string }} task
   */
  async open({ id }) {
    await this.page.getByText("All tasks").first().click();
    // Until the form is fetched, the page may still show that of another task.
    await Promise.all([
      this.page.waitForResponse(new RegExp(`task/${id}/(deployed|rendered)-form`)),
      this.page.locator(`.tasks-list a[href*="${id}"]`).click(),
    ]);
    await this.#formIsShown();
  }

  async #formIsShown() {
    await this.completeButton.waitFor();
    await this.form.getByText("Loading…").waitFor({ state: "detached" });
  }

  async claim() {
    await this.page.getByRole("button", { name: "Claim" }).click();
    await this.page.locator(".task-card .disabled-form").waitFor({ state: "detached" });
  }

  /** @param {string} label */
  field(label) {
    return this.form.getByLabel(label, { exact: true });
  }

  /**
   * Types into text fields, and sets boxes and choices.
   * @param {Record<string, string | boolean>} answers By label.
   */
  async fill(answers) {
    for (const [label, answer] of Object.entries(answers)) {
      const field = this.field(label);
      await (typeof answer === "boolean" ? field.setChecked(answer) : field.fill(answer));
    }
  }

  /** What the task reads, by label. */
  async shown() {
    const pairs = await this.form
      .locator("textarea[readonly]")
      .evaluateAll((boxes) =>
        /** @type {HTMLTextAreaElement[]} */ (boxes).map((it) => [
          it.labels[0].innerText,
          it.value,
        ]),
      );
    return Object.fromEntries(pairs);
  }

  /** Waits until Tasklist has disabled Complete. */
  blocked() {
    return this.completeButton.and(this.page.locator(":disabled")).waitFor();
  }

  /** Presses Save, and loads the page anew. */
  async saveAndReload() {
    await this.page.getByRole("button", { name: "Save", exact: true }).click();
    await this.page.reload();
    await this.#formIsShown();
  }

  /** Presses Complete, and waits until the task has gone. */
  async complete() {
    await this.completeButton.click();
    await this.form.waitFor({ state: "detached" });
  }
}
