import assert from "node:assert/strict";
import { test } from "node:test";
import { Modeller } from "./modeller.js";

test("Help opens the manual, whose links, search and way back work by keyboard", async (t) => {
  const modeller = await Modeller.open(t);
  const { page } = modeller;
  const manual = page.getByRole("dialog", { name: "Manual" });
  const isAt = (heading) => manual.locator(":focus").getByText(heading, { exact: true }).waitFor();

  await page.getByRole("link", { name: "What is the PsA?" }).press("Enter");
  await isAt("PsA");
  await page.keyboard.press("Tab");
  await isAt("The rules");
  await page.keyboard.press("Enter");
  await manual.getByRole("heading", { name: "Amendments" }).waitFor();
  assert.equal(await manual.locator("[aria-current=page]").textContent(), "The rules");

  await manual.getByRole("searchbox").pressSequentially("arbiter");
  await manual.getByRole("link", { name: "Arbiter", exact: true }).first().press("Enter");
  await manual.locator("h5:focus").getByText("Arbiter").waitFor();
  await modeller.button("Back", manual).press("Enter");
  await manual.getByText(/sections.* these words/).waitFor();
  await manual.getByRole("link", { name: "Decision tables", exact: true }).first().click();
  await manual.getByRole("table").first().waitFor();
  await modeller.assertAccessible();
  assert.equal(new URL(page.url()).hash, "");

  await page.keyboard.press("Escape");
  await modeller.choose("Help", "Manual");
  await manual.getByRole("heading", { name: "Decision tables" }).waitFor();

  const linked = await modeller.newTab(`${page.url()}#help=glossary/digest`);
  await linked.page.locator("h5:focus").getByText("Digest").waitFor();
});

test("the tour is offered once, points at the page, and starts again from Help", async (t) => {
  const modeller = await Modeller.open(t);
  const { page } = modeller;
  const [offer, tour] = [modeller.button("New here? Take the tour"), page.locator(".tour")];
  await offer.press("Enter");
  for (let stop = 1; stop <= 7; stop++) {
    await tour.getByText(`${stop} of 7`).waitFor();
    await modeller.settled();
    const [card, ring] = [await tour.boundingBox(), await page.locator(".tour-ring").boundingBox()];
    assert.ok(ring.height > 20 && ring.height < 768, `stop ${stop} points at something`);
    assert.ok(card.x + card.width < 1366 && card.y + card.height < 768 && card.x > 0 && card.y > 0);
    if (stop === 1) await modeller.assertAccessible();
    await page.keyboard.press("Enter");
  }
  await tour.waitFor({ state: "detached" });
  await page.locator("button:focus").getByText("Help").waitFor();
  await modeller.reload();
  assert.equal(await offer.count(), 0);

  await modeller.showView("Rules");
  await modeller.choose("Help", "Take the tour");
  await modeller.part("Specify").click();
  await page.locator(".pad").waitFor();
  await modeller.button("Skip").press("Escape");
  await page.locator("[data-view=Rules]").waitFor();

  await page.evaluate(() => localStorage.clear());
  await modeller.reload();
  await modeller.button("No tour").click();
  await offer.waitFor({ state: "hidden" });
});
