import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { dist, examples, generatedModels, serve } from "../support/index.js";
import { Modeller } from "./modeller.js";
import { asFile, examplePath } from "./models.js";

test("it opens on a worked example under a sub-path, and asks for nothing else", async (t) => {
  const site = await serve(dist, { prefix: "/a/deep/path/" });
  t.after(() => site.close());
  const requested = [];
  const before = async (context) => context.on("request", (it) => requested.push(it.url()));
  const modeller = await Modeller.open(t, { url: site.url, before });
  await modeller.shows("Procurement");
  await modeller.named("Specify the goods, task, by Buyer, tracked").waitFor();
  await modeller
    .named(/^Tell the chain that .* starts/, "psa")
    .first()
    .waitFor();
  assert.deepEqual(
    requested.filter((url) => !url.startsWith(site.url)),
    [],
  );
  assert.deepEqual(
    site.requests.filter(({ status }) => status !== 200),
    [],
  );
});

test("the first diagram needs no worker", async (t) => {
  const modeller = await Modeller.open(t, {
    before: (context) => context.route("**/worker*", (route) => route.abort()),
    expectedErrors: /Failed to load/,
  });
  await modeller.part("Specify").waitFor();
  await modeller.pane("psa").getByText("The background worker stopped").waitFor();
});

test("every example opens from the menu, and each pane at a readable zoom", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.showView("Parties");
  for (const { path } of examples()) {
    await modeller.openExample(
      /:process id="\w+" name="([^"]+)"/.exec(readFileSync(path, "utf8"))[1],
    );
    const zooms = await modeller.page
      .locator(".derived:not(.absent) .zoom-level")
      .allTextContents();
    assert.ok(zooms.length >= 5, path);
    assert.deepEqual(
      zooms.filter((zoom) => parseInt(zoom) < 70),
      [],
    );
  }
});

test("a dropped file opens, and one that is refused changes nothing", async (t) => {
  const modeller = await Modeller.open(t);
  const text = readFileSync(examplePath("supply-chain"), "utf8");
  const dataTransfer = await modeller.page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "chain.bpmn"));
    return transfer;
  }, text);
  await modeller.page.dispatchEvent(".shell", "dragover", { dataTransfer });
  await modeller.page.getByText("Drop a BPMN file").waitFor();
  await modeller.page.dispatchEvent(".drop-target", "drop", { dataTransfer });
  await modeller.shows("Supply chain");

  const saved = await modeller.savedFile();
  for (const bad of ["", text.slice(0, 900), "a,b\n1,2", "<html/>"]) {
    await modeller.openFile(asFile(bad, "bad.bpmn"));
    await modeller.page.getByRole("dialog").getByText("bad.bpmn").first().waitFor();
    await modeller.page.keyboard.press("Escape");
  }
  assert.equal(await modeller.savedFile(), saved);
});

test("a selection lights up and scrolls to its counterparts", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.showView("Parties");
  assert.equal(await modeller.isInSight("Refund", "psa"), false);
  await modeller.fit();
  await modeller.part("Refund").click();
  await modeller.settled();
  for (const pane of ["global", "pia", "psa", "chain"]) {
    assert.equal(await modeller.part("Refund", pane).getAttribute("aria-selected"), "true");
    assert.ok(await modeller.isInSight("Refund", pane), pane);
  }

  await modeller.fit("pia");
  await modeller.named(/Delivery address.*communication/, "pia").click();
  await modeller.pane("local/buyer").locator(".linked", { hasText: "send task" }).waitFor();
  await modeller.pane("local/carrier").locator(".linked", { hasText: "message start" }).waitFor();
  await modeller.pane("global").locator(".linked[data-key=Address]").waitFor();
  assert.equal(await modeller.pane("global").locator(".selected").count(), 0);
});

test("wheel, drag, scroll bar and buttons pan and zoom", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.showView("Parties");
  await modeller.button("Maximise", modeller.pane("psa")).click();
  const { mouse, keyboard } = modeller.page;
  const box = async () => {
    await modeller.settled();
    return modeller.part("Specify", "psa").boundingBox();
  };
  const first = await box();
  const [x, y] = [first.x + first.width / 2, first.y + first.height / 2];
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(x + 50, y + 80, { steps: 3 });
  await mouse.up();
  const dragged = await box();
  assert.deepEqual([dragged.x - first.x, dragged.y - first.y].map(Math.round), [50, 80]);
  assert.equal(await modeller.page.locator(".part.selected").count(), 0);

  await mouse.wheel(0, 30);
  assert.equal(Math.round((await box()).y - dragged.y), -30);
  await keyboard.down("Control");
  await mouse.wheel(0, -100);
  await keyboard.up("Control");
  assert.ok((await box()).width > first.width * 1.1);

  const scrollbar = modeller.pane("psa").locator(".scrollbar.upright");
  const thumb = await scrollbar.boundingBox();
  await scrollbar.hover();
  await mouse.down();
  await mouse.move(thumb.x, thumb.y + thumb.height / 2 + 100);
  await mouse.up();
  await modeller.settled();
  assert.ok(Math.abs((await scrollbar.boundingBox()).y - thumb.y - 100) < 3);
  assert.equal(await modeller.isInSight("Specify", "psa"), false);

  await modeller.fit("psa");
  assert.equal(await scrollbar.isVisible(), false);
  assert.ok((await modeller.isInSight("start", "psa")) && (await modeller.isInSight("end", "psa")));
});

test("panes can be hidden and maximised, and the legend is one click away", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.showView("Parties");
  const shown = () => modeller.page.locator("[data-pane]").count();
  assert.equal(await shown(), 9);
  await modeller.button("Hide", modeller.pane("pia")).click();
  await modeller.button("Maximise", modeller.pane("chain")).click();
  assert.equal(await shown(), 1);
  await modeller.button("Restore").click();
  assert.equal(await shown(), 8);
  await modeller.togglePane("pia");
  assert.equal(await shown(), 9);
  await modeller.button("Legend").click();
  await modeller.page.getByRole("heading", { name: "Reverse oracle" }).waitFor();
});

test("while there are errors, derived panes keep the last good result and say so", async (t) => {
  const modeller = await Modeller.open(t);
  const good = await modeller.read("psa");
  await modeller.part("Specify").click();
  await modeller.page.keyboard.press("Delete");
  await modeller.showView("Parties");
  await modeller.pane("psa").getByText("Out of date").waitFor();
  assert.deepEqual(await modeller.read("psa"), good);
  assert.equal(await modeller.part("Specify").count(), 0);

  await modeller.reload();
  await modeller.pane("psa").getByText("The global model has errors").waitFor();
});

test("a model of 1,000 tasks takes few elements, near or far", async (t) => {
  const modeller = await Modeller.open(t);
  await modeller.openFile(generatedModels({ tasks: 1000, count: 1 })[0].path);
  await modeller.part("Specify").waitFor({ state: "detached" });
  await modeller.showView("Parties");
  const parts = () => modeller.page.locator(".part").count();
  assert.ok((await parts()) < 500);
  await modeller.fit("psa");
  await modeller.pane("psa").locator(".overview-flows").waitFor();
  assert.ok((await parts()) < 500);

  await modeller.pane().getByRole("tree").press("End");
  await modeller
    .pane("pia")
    .locator(".selected", { hasText: /^end event/ })
    .waitFor();
});
