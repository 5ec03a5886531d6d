import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder, unbraid } from "../support/index.js";
import { examplePath } from "./models.js";
import { Player } from "./player.js";

const POOLS = "collaboration";

const heads = (modeller) => modeller.pane(POOLS).locator("[aria-expanded]");
const keysOf = (parts) => parts.evaluateAll((all) => all.map((it) => it.dataset.key).sort());

test("Parties opens on the pools, which fold and follow the selection", async (t) => {
  const modeller = await Player.open(t);
  const { page } = modeller;
  const pools = modeller.pane(POOLS);
  await modeller.button("Parties").click();
  await modeller.part("buyer:Specify", POOLS).waitFor();
  const names = ["Buyer", "Chain", "Supplier", "Carrier", "Insurer"];
  assert.deepEqual(await heads(modeller).allInnerTexts(), names);
  assert.ok(await modeller.isInSight("buyer:Specify", POOLS));
  assert.ok(parseInt(await pools.locator(".zoom-level").innerText()) >= 70);

  await modeller.part("buyer:Specify", POOLS).click();
  const linked = await keysOf(pools.locator(".shape.linked"));
  assert.ok(linked.includes("chain:Specify_start"), `${linked}`);
  assert.notEqual(await pools.locator(".flow.linked .ub-message").count(), 0);
  await page.keyboard.press("ArrowDown");
  await pools.locator('.selected[data-key^="chain:"]').waitFor();
  await modeller.assertAccessible();

  const chain = modeller.button("Chain", pools);
  await chain.click();
  await modeller.part("chain:Specify_start", POOLS).waitFor({ state: "detached" });
  assert.equal(await chain.getAttribute("aria-expanded"), "false");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  await modeller.part("buyer:Specify", POOLS).waitFor({ state: "detached" });
  await modeller.assertAccessible();
  await page.keyboard.press("Space");
  await modeller.part("buyer:Specify", POOLS).waitFor();

  assert.equal(await pools.locator(".part.data").count(), 0);
  await modeller.button("Data objects").click();
  await modeller
    .named(/^Specification \(local\)/, POOLS)
    .first()
    .waitFor();

  await modeller.showView("Model");
  await modeller.fit();
  await modeller.part("Ship").click();
  await modeller.showView("Parties", "Pools");
  assert.ok(await modeller.isInSight("carrier:Ship", POOLS));
  assert.equal(await chain.getAttribute("aria-expanded"), "false");
  const { x, height } = await modeller.button("Carrier", pools).boundingBox();
  assert.ok(x >= 0 && height > 50, "its name has stayed in sight");

  const path = examplePath("escrow");
  await modeller.openFile(path, "Escrow");
  await modeller.showView("Parties", "Pools");
  assert.equal(await chain.getAttribute("aria-expanded"), "true");
  const folder = temporaryFolder();
  unbraid("transform", path, "--out", folder, "--collaboration");
  const file = await modeller.download(() => modeller.choose("Export", "One diagram with pools"));
  assert.equal(file.name, "escrow-collaboration.bpmn");
  assert.ok(file.bytes.equals(readFileSync(join(folder, "collaboration.bpmn"))));
});

test("Play shows tokens and messages in the pools", async (t) => {
  const player = await Player.open(t);
  const pools = player.pane(POOLS);
  await player.button("Play").click();
  await pools.locator(".token.ready").first().dispatchEvent("pointerdown");
  await player.offer("Quote a price").waitFor();
  const tokens = await player.tokens(POOLS);
  assert.ok(tokens.includes("supplier:Quote") && tokens.includes("chain:Quote_end"), `${tokens}`);
  assert.ok(await player.isInSight("supplier:Quote", POOLS));

  await player.perform("Quote a price");
  await player.perform("Ask for another quote?", { choice: "leave the loop" });
  await player.perform("Commit the deposit");
  await player.page.getByLabel("Every step").check();
  await player.perform("Name the delivery address");
  const inFlight = pools.locator(".delivery.in-flight");
  assert.equal(await inFlight.count(), 0);
  await player.perform("Send Delivery address to Carrier", { choice: "Take step" });
  assert.equal(await inFlight.count(), 1);
  await player.assertAccessible();
  await player.perform("Receive Delivery address from Buyer", { choice: "Take step" });
  assert.equal(await inFlight.count(), 0);
  assert.equal(await pools.locator(".delivery").count(), 1);
});
