import assert from "node:assert/strict";
import { test } from "node:test";
import { Modeller } from "./modeller.js";
import { asFile, renamedExample } from "./models.js";

const HOSTILE = '<img src=x onerror=alert(1)> ]]> "&"';
const NAMES = {
  Procurement: `${HOSTILE} ${"long ".repeat(40)}model`,
  "Specify the goods": HOSTILE,
  "Quote a price": "تقديم عرض سعر مفصل للبضائع المطلوبة (٣ نسخ) إلى المشتري",
  "Commit the deposit": "买方将定金存入智能合约并等待供应商确认订单的全部细节",
  "Produce the goods": "Produce and check ".repeat(12).slice(0, 200),
  "Ship the goods": "W".repeat(200),
  "Negotiate the price": `</text></svg><script>alert(2)</script>`,
  Buyer: HOSTILE,
  Carrier: "شركة النقل البحري الدولية",
  Insurer: "Insurer".repeat(29).slice(0, 200),
  Price: "价格 <b>&amp;</b>",
};

/** Runs in the browser: the texts that stick out of their task, or overlap another's. */
function misfits(root) {
  const texts = [...root.querySelectorAll("text")];
  const boxes = texts.map((text) => text.getBoundingClientRect());
  const misfit = (text, at) => {
    const [box, slack] = [boxes[at], boxes[at].height / 3];
    const task = text.parentNode.querySelector(":scope > rect.ub-outline:is([rx='10'], [rx='7'])");
    const room = task?.getBoundingClientRect() ?? box;
    const overlaps = (other) =>
      other !== box &&
      Math.min(box.right, other.right) - Math.max(box.left, other.left) > 0.5 &&
      Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > slack;
    const sticksOut =
      box.left < room.left || box.right > room.right || box.bottom > room.bottom + slack;
    return sticksOut || boxes.some(overlaps);
  };
  return texts.length < 20
    ? ["too few texts"]
    : texts.filter(misfit).map((text) => text.textContent);
}

test("hostile, Arabic, Chinese and long names stay text, and fit", async (t) => {
  const modeller = await Modeller.open(t);
  const { page } = modeller;
  const alerts = [];
  page.on("dialog", (dialog) => alerts.push(dialog.message()));
  await modeller.openFile(asFile(renamedExample(NAMES)), NAMES.Procurement);
  const tasks = Object.values(NAMES).slice(1, 7);
  const spoken = await modeller.read();
  for (const name of tasks)
    assert.ok(
      spoken.some((it) => it.startsWith(name.trim())),
      name,
    );

  for (const view of ["Model", "Rules", "Parties"]) {
    await modeller.showView(view);
    assert.equal(await page.locator("body :is(img, b, svg script)").count(), 0);
    const bar = await page.getByRole("banner").evaluate((it) => it.scrollWidth - it.clientWidth);
    assert.equal(bar, 0);
  }
  for (const pane of ["global", "pia", "psa"]) {
    await modeller.fit(pane);
    assert.deepEqual(await modeller.pane(pane).getByRole("tree").evaluate(misfits), [], pane);
  }

  const file = await modeller.savedFile();
  const written = await page.evaluate((file) => {
    const parsed = new DOMParser().parseFromString(file, "application/xml");
    return [...parsed.querySelectorAll("[name]")].map((it) => it.getAttribute("name"));
  }, file);
  for (const name of Object.values(NAMES)) assert.ok(written.includes(name), name);

  const svg = await modeller.download(() => modeller.choose("Export", "SVG"));
  assert.match(svg.name, /^[\w-]{1,60}\.svg$/);
  await page.route("**/picture.svg", (route) =>
    route.fulfill({ contentType: "image/svg+xml", body: svg.bytes }),
  );
  await page.route("**/favicon.ico", (route) => route.fulfill({ status: 204 }));
  await page.goto(new URL("picture.svg", page.url()).href);
  assert.equal(await page.locator("img, script, parsererror").count(), 0);
  assert.deepEqual(await page.locator("svg").evaluate(misfits), []);
  assert.deepEqual(alerts, []);
});
