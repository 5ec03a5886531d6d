import assert from "node:assert/strict";
import { test } from "node:test";
import { Modeller } from "./modeller.js";

class Stepper extends Modeller {
  async step() {
    await this.settled();
    return Number(await this.page.getByRole("slider", { name: "Step" }).inputValue());
  }

  async press(key) {
    await this.page.keyboard.press(key);
    return this.step();
  }

  /** @param {string | RegExp} name a stage or a rule */
  async jumpTo(name) {
    const list = this.page.getByRole("navigation", { name: "Stages and rules" });
    await list.getByRole("button", { name, exact: true }).click();
    return this.step();
  }

  marked(mark, pane) {
    return this.pane(pane)
      .locator(`.part.${mark}`)
      .evaluateAll((all) => all.map((part) => part.dataset.key));
  }

  card() {
    return this.page.locator(".step-card").innerText();
  }
}

test("buttons, keys, the scrubber and play all move through the steps", async (t) => {
  const stepper = await Stepper.open(t);
  await stepper.showView("Rules");
  assert.equal(await stepper.step(), 0);
  await stepper.page.keyboard.press("Space");
  await stepper.button("Pause").click();
  await stepper.button("First step").click();
  await stepper
    .pane("before")
    .getByRole("tree")
    .click({ position: { x: 4, y: 4 } });
  assert.equal(await stepper.press("ArrowRight"), 1);
  await stepper.button("Forward").click();
  assert.equal(await stepper.step(), 2);
  const nextRule = await stepper.press("ArrowDown");
  assert.match(await stepper.card(), /^X1\s+Exclusive block/);
  await stepper.button("Back").click();
  assert.equal(await stepper.press("ArrowLeft"), nextRule - 2);

  const last = await stepper.press("End");
  assert.equal(await stepper.press("ArrowRight"), last);
  assert.match(await stepper.card(), /^The model for Chain/);
  await stepper.page.getByRole("slider").fill("7");
  await stepper.button("Play the steps").click();
  await stepper.page.getByText(/^Step (?!7 |8 )/).waitFor();
  await stepper.button("Pause").click();
  assert.ok((await stepper.step()) >= 9);

  await stepper.openExample("Supply chain");
  assert.equal(await stepper.step(), 0);
});

test("a step shows its match and its change in sight, its pattern and its reason", async (t) => {
  const stepper = await Stepper.open(t);
  await stepper.showView("Rules");
  await stepper.jumpTo(/^E2/);
  assert.match(
    await stepper.card(),
    /Data by message.*Delivery address.*sends a message, and the other waits/s,
  );
  const [removed, added] = [
    await stepper.marked("removed", "before"),
    await stepper.marked("added", "after"),
  ];
  assert.deepEqual([removed.length, added.length], [1, 2]);
  assert.ok(await stepper.isInSight(removed[0], "before"));
  for (const key of added) assert.ok(await stepper.isInSight(key, "after"), key);
  assert.equal(await stepper.part(removed[0], "after").count(), 0);
});

test("the stages are the models of the panes", async (t) => {
  const stepper = await Stepper.open(t);
  const expected = { PiA: await stepper.read("pia"), PsA: await stepper.read("psa") };
  await stepper.showView("Rules");
  for (const [stage, shapes] of Object.entries(expected)) {
    await stepper.jumpTo(new RegExp(`^Gives the ${stage}:`));
    assert.deepEqual(await stepper.read("after"), shapes);
  }
});

test("a generated element says why it is there, and leads to its step", async (t) => {
  const stepper = await Stepper.open(t);
  await stepper.showView("Parties");
  const sign = stepper.named(/^Tell the chain that “Insure[^”]*” starts/, "local/insurer");
  const key = await sign.getAttribute("data-key");
  await sign.click();
  await stepper.page
    .getByRole("contentinfo")
    .getByText(/Insurer signs/)
    .waitFor();
  await stepper.page.getByRole("button", { name: /show step/ }).click();
  await stepper.page.getByRole("heading", { name: "Signing" }).waitFor();
  await stepper.settled();
  assert.deepEqual(await stepper.marked("added", "after"), [key]);
  assert.ok(await stepper.isInSight(key, "after"));
});
