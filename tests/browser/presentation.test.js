// Lanes, folding, notes, printing, and the font of diagrams.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, centre } from "./editor.js";

/** The procurement example, with the whole height of the window for its canvas. */
async function example(t, options) {
  const m = await Editor.open(t, options);
  await m.togglePane("pia");
  await m.togglePane("psa");
  return m;
}

const lanes = (m) => m.pane().locator(".lane");
const notes = (m) => m.pane().locator(".remark");

test("in lanes, dragging chooses the actor, and the choice survives a reload", async (t) => {
  const m = await example(t);
  await m.button("Lanes").click();
  await m.fit();
  const names = ["Buyer", "Carrier", "Insurer", "Supplier", "chain"];
  assert.deepEqual(await lanes(m).allTextContents(), names);
  const { x } = await centre(m.outline("Specify the goods"));
  const { y } = await centre(lanes(m).nth(1));
  await m.drag(m.outline("Specify the goods"), { x, y });
  await m.named(/^Specify the goods, task, by Carrier/).waitFor();

  await m.select("Specify the goods");
  await m.command("a", "task");
  await m.name("Check");
  await m.named(/^Check, task, by Carrier/).waitFor();
  const lane = await centre(lanes(m).nth(3));
  await m.drag(m.listed("Task"), { x, y: lane.y });
  await m.name("Advise");
  await m.named(/^Advise, task, by Supplier/).waitFor();
  await m.assertAccessible();

  await m.reload();
  assert.equal(await lanes(m).count(), names.length);
  await m.pane().getByRole("tree").press("End");
  await m.pane().locator(".lane-heads").getByText("Carrier").waitFor();
  await m.keys("Shift+L");
  await lanes(m).first().waitFor({ state: "detached" });
});

test("a loop or block folds, and unfolds for a selection or a new finding", async (t) => {
  const m = await example(t);
  const [box, inside] = [m.named(/^Negotiate the price, folded/), m.part("Quote")];
  await m.select("Quote a price");
  await m.keys("Shift+F");
  await box.waitFor();
  assert.equal(await inside.count(), 0);
  await m.keys("Escape");
  await m.click(box.locator(".ub-fine"));
  await inside.waitFor();

  await m.pad("Fold").click();
  await box.waitFor();
  await m.command("Control+f", "Quote a price");
  await inside.waitFor();

  // Without its writer, what the loop reads is blamed inside it.
  await m.keys("Shift+F");
  await m.select("Specify the goods");
  await m.keys("Delete");
  await inside.waitFor();
  await m.keys("Control+z", "End", "ArrowLeft", "Shift+F");
  await m.named(/^[^,]*, folded, by chain/).waitFor();
  await m.command("a", "task");
  await m.name("Close");
  assert.match(await m.summary(), /Close \| end event$/);
  assert.equal(await m.named(/, folded/).count(), 1);
});

test("notes are added, edited and removed, and are kept in storage and in the file", async (t) => {
  const m = await example(t);
  await m.select("Specify the goods");
  await m.keys("n");
  await m.name("Four <eyes>");
  await m.named(/^Specify the goods.*Note: Four <eyes>/).waitFor();
  await m.keys("Escape");
  await m.settled();
  await m.click(notes(m).first().locator("text"));
  await m.name("Six eyes");
  await m.keys("n");
  await m.name("Draft");
  await m.reload();
  assert.deepEqual(await notes(m).allTextContents(), ["Six eyes", "Draft"]);
  assert.match(await m.savedFile(), /<bpmn:text>Six eyes</);

  await m.assertAccessible();
  await m.field("Note 1").getByRole("textbox").fill("Final");
  await m.keys("Enter");
  await m.select("Specify the goods");
  await m.button("Remove note 1").click();
  await m.settled();
  assert.deepEqual(await notes(m).allTextContents(), ["Final"]);
});

test("a diagram prints whole and on its own, on as many sheets as it needs", async (t) => {
  const m = await example(t, { colorScheme: "dark" });
  await m.button("Lanes").click();
  await m.page.evaluate(() => (window.print = () => {}));
  await m.choose("Export", "Print");
  await m.page.emulateMedia({ media: "print" });
  assert.equal(await m.page.locator(".shell").isVisible(), false);
  const sheets = m.page.locator(".printout > section");
  assert.match(await sheets.first().locator("h1").textContent(), /^Procurement: Global \(sheet 1/);
  const printed = await sheets.locator("[aria-label]").evaluateAll((parts) =>
    parts.flatMap((part) => {
      const [own, sheet] = [part, part.closest("svg")].map((it) => it.getBoundingClientRect());
      return own.left >= sheet.left && own.right <= sheet.right ? [part.ariaLabel] : [];
    }),
  );
  for (const name of ["Specify the goods", "Quote a price", "Refund the deposit", "end event"])
    assert.ok(
      printed.some((it) => it.startsWith(name)),
      name,
    );
  const ink = await sheets
    .locator(".ub-name")
    .first()
    .evaluate((it) => getComputedStyle(it).fill);
  assert.equal(ink, "rgb(23, 28, 38)");
  const pages = async () =>
    (await m.page.pdf({ preferCSSPageSize: true })).toString("latin1").match(/\/Type \/Page\b/g)
      .length;
  const count = await sheets.count();
  assert.ok(count > 1);
  assert.equal(await pages(), count);

  // The browser's own Print takes the canvas as it is.
  await m.page.emulateMedia({ media: null });
  await m.button("Lanes").click();
  await m.settled();
  await m.page.evaluate(() =>
    addEventListener(
      "beforeprint",
      () =>
        (window.headings = [...document.querySelectorAll(".printout h1")].map(
          (it) => it.textContent,
        )),
    ),
  );
  const [printedPages, headings] = [await pages(), await m.page.evaluate(() => window.headings)];
  assert.equal(printedPages, headings.length);
  assert.match(headings[0], /^Procurement: Global model/);
  assert.equal(await sheets.count(), 0);
});

test("a step of the rules exports as PNG", async (t) => {
  const m = await Editor.open(t);
  await m.showView("Rules");
  await m.page.getByRole("button", { name: /^T2/ }).click();
  await m.settled();
  const png = await m.download(() => m.choose(m.button("Download", m.pane("after")), "PNG"));
  assert.match(png.name, /^procurement-step-\d+-after\.png$/);
  assert.equal(png.bytes.toString("latin1", 1, 4), "PNG");
});

test("without Arial's widths on the machine, the page and its pictures bring their own", async (t) => {
  // No installed font goes by the names that the page asks for.
  const hide = (text) =>
    text.replace(/Arial|Helvetica|Liberation ?Sans|(?<=local\("?)Arimo/g, "Absent");
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const m = await Editor.open(t, {
    before: async (context) => {
      await context.route(/\/$/, async (route) => {
        const response = await route.fetch();
        await route.fulfill({ response, body: hide(await response.text()) });
      });
      await context.route(/\.woff2/, (route) => released.then(() => route.continue()));
    },
  });
  // The diagram is there before the font.
  await m.named(/^Specify the goods/).waitFor();
  release();
  const face = () =>
    [...document.fonts].some((it) => it.status === "loaded" && /Arimo/.test(it.family));
  await m.page.waitForFunction(face);
  // In thousandths of the size: S p e c i f y, a space, t h e, a space, g o o d s.
  const ARIAL = 667 + 556 + 556 + 500 + 222 + 278 + 500 + 278 + 1390 + 278 + 2724;
  const assertWidth = async () => {
    const text = m.page.locator("text", { hasText: "Specify the goods" }).first();
    const width = await text.evaluate((it) => it.getComputedTextLength());
    assert.ok(Math.abs(width - (ARIAL * 13) / 1000) < 0.5, `${width}`);
  };
  await assertWidth();

  const svg = (await m.download(() => m.choose("Export", "SVG"))).bytes.toString();
  assert.match(svg, /@font-face\{font-family:Arimo;src:url\(data:font\/woff2;base64,/);
  await m.page.setContent(svg.replace(/Arimo, Arial[^;]*/, "Arimo, monospace"));
  await m.page.waitForFunction(face);
  await assertWidth();
});
