import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { unzipSync } from "fflate";
import { filesBelow, temporaryFolder, unbraid } from "../support/index.js";
import { Modeller } from "./modeller.js";
import { examplePath } from "./models.js";

const TARGETS = { bpmn: "Plain BPMN", camunda7: "Camunda 7", camunda8: "Camunda 8" };

/** What the command writes, by path. */
function transformed(path, target = "bpmn") {
  const folder = temporaryFolder();
  unbraid("transform", path, "--out", folder, "--target", target);
  return new Map(filesBelow(folder).map((file) => [file, readFileSync(join(folder, file))]));
}

test("the panes and the zip of an opened file are what the command writes", async (t) => {
  const path = examplePath("insurance-claim");
  const modeller = await Modeller.open(t);
  await modeller.openFile(path, "Insurance claim");
  await modeller.showView("Parties");
  const models = [...transformed(path)].filter(([file]) => file.endsWith(".bpmn"));
  assert.equal(await modeller.page.locator("[data-pane]").count(), models.length + 2);
  for (const [file, bytes] of models) {
    const pane = file.replace(".bpmn", "");
    await modeller.fit(pane);
    const drawn = await modeller
      .pane(pane)
      .locator(".part.shape")
      .evaluateAll((all) => all.map((shape) => shape.dataset.key));
    const nodes = /<bpmn:(?:\w*(?:[tT]ask|Gateway|Event)|subProcess) id="([^"]+)"/g;
    const written = [...bytes.toString().matchAll(nodes)].map(([, id]) => id);
    assert.deepEqual(drawn.sort(), written.sort(), file);
  }

  for (const [target, label] of Object.entries(TARGETS)) {
    const files = Object.entries(unzipSync(await modeller.exportAll(label)));
    const unpacked = new Map(files.map(([file, bytes]) => [file, Buffer.from(bytes)]));
    assert.deepEqual(unpacked, transformed(path, target), target);
  }
});

test("one pane downloads as BPMN, SVG or PNG", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.togglePane("local/buyer");
  const download = (pane, item) =>
    modeller.download(() =>
      modeller.choose(modeller.button("Download", modeller.pane(pane)), item),
    );
  const path = examplePath("procurement");
  assert.deepEqual(await download("psa", "BPMN file"), {
    name: "procurement-psa.bpmn",
    bytes: transformed(path).get("psa.bpmn"),
  });
  assert.deepEqual(await download("local/buyer", "Camunda 8"), {
    name: "procurement-local-buyer.bpmn",
    bytes: transformed(path, "camunda8").get("local/buyer.bpmn"),
  });

  const svg = (await download("pia", "SVG")).bytes.toString();
  assert.match(svg, /aria-label="Refund the deposit, /);
  const size = /width="(\d+)" height="(\d+)"/.exec(svg).slice(1);
  const png = (await download("pia", "PNG")).bytes;
  assert.equal(png.toString("latin1", 1, 4), "PNG");
  assert.deepEqual(
    [png.readUInt32BE(16), png.readUInt32BE(20)],
    size.map((side) => side * 2),
  );
  const colours = await modeller.page.evaluate(async (base64) => {
    const image = await createImageBitmap(
      await (await fetch(`data:image/png;base64,${base64}`)).blob(),
    );
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return new Set(new Uint32Array(context.getImageData(0, 0, image.width, 400).data.buffer)).size;
  }, png.toString("base64"));
  assert.ok(colours > 100, "the picture is blank");
});

const processId = async (modeller) =>
  /<bpmn:process id="([^"]+)"/.exec(await modeller.savedFile())[1];

test("each new model and copy has an id of its own, after its first name", async (t) => {
  const modeller = await Modeller.open(t);
  const named = async (name) => {
    await modeller.newModel();
    await modeller.renameModel(name);
    return processId(modeller);
  };
  const [first, second] = [await named("Loan request"), await named("Loan request")];
  await modeller.renameModel("Mortgage");
  await modeller.reload();
  assert.equal(await processId(modeller), second);
  await modeller.choose(modeller.modelMenu, "Make a copy");
  await modeller.shows("Mortgage (copy)");
  assert.match(await processId(modeller), /^mortgage_\w{4}$/);
  assert.match(`${first} ${second}`, /^loan_request_\w{4} loan_request_\w{4}$/);
  assert.notEqual(first, second);

  await modeller.openExample("Procurement");
  await modeller.renameModel("Purchasing");
  assert.equal(await processId(modeller), "procurement");
});

test("export warns for each target, also after a reload, and leads to the element", async (t) => {
  const path = join(import.meta.dirname, "files/warnings.bpmn");
  const modeller = await Modeller.open(t);
  const dialog = modeller.page.getByRole("dialog");
  const section = (name) => dialog.getByRole("region", { name });
  await modeller.openFile(path);
  await modeller.button("Continue").click();
  await modeller.reload();

  await modeller.choose("Export", "Plain BPMN");
  await section("From the import").getByText("Delivered").waitFor();
  assert.equal(await section("On this engine").count(), 0);
  await modeller.button("Cancel").click();

  await modeller.choose("Export", "Camunda 7");
  await section("From the import").waitFor();
  await modeller.assertAccessible();
  await modeller.button("Show", section("On this engine")).first().click();
  await modeller.pane().getByRole("treeitem", { name: "Every night", selected: true }).waitFor();

  await modeller.choose("Export", "Camunda 7");
  const { bytes } = await modeller.download(() => modeller.button("Export anyway").click());
  const files = Object.entries(unzipSync(bytes)).map(([file, it]) => [file, Buffer.from(it)]);
  assert.deepEqual(new Map(files), transformed(path, "camunda7"));

  await modeller.page.getByRole("button", { name: /Verified\s*flow only/ }).click();
  await section("Not covered").getByText("The conditions at “Low stock?”").waitFor();
  await modeller.assertAccessible();
  await modeller.button("Close", dialog).click();

  await modeller.openExample("Supply chain");
  assert.ok(await modeller.exportAll("Camunda 7"));
});
