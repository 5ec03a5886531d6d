import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder, unbraid } from "../support/index.js";
import { asFile, examplePath } from "./models.js";
import { Player } from "./player.js";

const PROCUREMENT = examplePath("procurement");

function carrierModel() {
  const folder = temporaryFolder();
  unbraid("transform", PROCUREMENT, "--out", folder);
  return readFileSync(join(folder, "local/carrier.bpmn"), "utf8");
}

test("an edited file is checked, and its counterexample opens in Play", async (t) => {
  const generated = carrierModel();
  const withPrivateTask = generated.replace('targetRef="Ship"/>', 'targetRef="Load"/>').replace(
    "</bpmn:process>",
    `<bpmn:task id="Load" name="Load the lorry"/>
       <bpmn:sequenceFlow id="loaded" sourceRef="Load" targetRef="Ship"/>$&`,
  );
  const impatient = generated.replace('waitFor="Produce_end"', 'waitFor="Produce_start"');

  const player = await Player.open(t);
  await player.judges("Verified");
  await player.verdict.click();
  const dialog = player.page.getByRole("dialog");
  await player.checkEdited(asFile("<definitions", "broken.bpmn"));
  await dialog.getByText(/^broken\.bpmn cannot be read/).waitFor();

  await player.checkEdited(asFile(impatient, "ours.bpmn"));
  await player.judges("Counterexample");
  const problem = /^Carrier can start “Ship the goods” while the global model is at/;
  await dialog.getByText(problem).waitFor();
  await dialog.getByText("in place of the model of Carrier").waitFor();
  await player.assertAccessible();
  await player.button("Open in Play").click();
  await player.next.getByText(problem).waitFor();
  await player.part("carrier:Ship", "collaboration").and(player.page.locator(".blamed")).waitFor();
  await player.showPicture("Side by side");
  await player.pane("local/carrier").locator(".part.blamed[data-key=Ship]").waitFor();
  assert.ok((await player.tokens("global")).includes("Produce"));
  await player.button("Step back").click();
  assert.ok((await player.offers()).includes("Ship the goods"));

  await player.verdict.click();
  await player.checkEdited(asFile(withPrivateTask, "mended.bpmn"));
  await player.judges("Verified");
  await player.verdict.getByText("1 edited").waitFor();
  await player.button("Remove mended.bpmn").click();
  await player.verdict.getByText("1 edited").waitFor({ state: "detached" });
});

test("who learns what is the command's report, and a badge shows its difference", async (t) => {
  const player = await Player.open(t);
  await player.showView("Who learns what");
  const cell = (subject, party) =>
    player.page.locator(`[data-subject=${subject}] [data-party=${party}]`).innerText();
  assert.match(await cell("address", "carrier"), /^value\s+receives it in Receive Delivery/);
  assert.match(await cell("price", "chain"), /^value/);
  for (const format of ["Markdown", "JSON"]) {
    const { bytes } = await player.download(() => player.button(format).click());
    const printed = unbraid("report", PROCUREMENT, "--format", format.toLowerCase());
    assert.equal(bytes.toString(), printed);
  }

  const difference = player.page.getByRole("region", { name: "Difference" });
  await player.page.getByLabel("Badge of Specification").selectOption("On-chain");
  await difference.getByText("The public chain now learns “Specification”.").waitFor();
  assert.match(await cell("specification", "carrier"), /^value\s*was hash/);
  await player.judges("Verified");
  await player.assertAccessible();

  await player.page.getByLabel("Badge of Quote a price").selectOption("Off-chain");
  await difference.getByText("Fix this to see the difference").waitFor();
  await player.judges("Not verified");
});
