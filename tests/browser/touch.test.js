// Drawing with fingers, on a tablet.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as rest } from "node:timers/promises";
import { Editor, centre } from "./editor.js";

const TABLET = { viewport: { width: 1180, height: 820 }, hasTouch: true, isMobile: true };

/** Real touches, which the browser turns into pointer events, scrolling and clicks. */
async function fingers({ page }) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, touchPoints) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  return {
    async tap(target) {
      const { x, y } = await centre(target);
      await page.touchscreen.tap(x, y);
    },
    /** Each way is a finger's start and end. */
    async swipe(...ways) {
      const ends = await Promise.all(ways.map((way) => Promise.all(way.map(centre))));
      const at = (share) =>
        ends.map(([from, to], id) => ({
          id,
          x: from.x + (to.x - from.x) * share,
          y: from.y + (to.y - from.y) * share,
        }));
      await touch("touchStart", at(0));
      for (const share of [0.25, 0.5, 0.75, 1]) await touch("touchMove", at(share));
      // Lifted in mid-move it would be a fling, and the browser would take the next tap to stop it.
      await rest(150);
      await touch("touchEnd", []);
    },
  };
}

test("a model is drawn by touch", async (t) => {
  const m = await Editor.blank(t, TABLET);
  const { tap, swipe } = await fingers(m);
  const pick = (label) => m.popup.getByText(label, { exact: true }).tap();

  await tap(await m.plus("start event"));
  await pick("Task");
  await m.name("A");
  await m.pad("Append task").tap();
  await m.name("B");
  await swipe([m.listed("Task"), await m.plus("start event")]);
  await m.name("C");
  await swipe([m.outline("C"), await m.plus("B")]);
  assert.equal(await m.summary(), "start event | A | B | C | end event");

  await swipe([m.listed("Data object"), m.outline("A")]);
  await m.name("Order");
  await swipe([m.part("a@order").locator(".ub-sheet"), m.outline("C")]);
  await m.named("Order, data object, read").waitFor();
  await m.listed("New actor").tap();
  await m.name("Seller");
  await swipe([m.listed("Seller"), m.outline("C")]);
  await tap(m.outline("C"));
  await m.pad("Set the chain badge").tap();
  await pick("Tracked");
  await m.named("C, task, by Seller, tracked").waitFor();

  await m.listed("Select an area").tap();
  const a = await centre(m.outline("A"));
  await swipe([{ x: a.x, y: a.y + 200 }, m.outline("B")]);
  await m.pad("Wrap in a block").tap();
  await pick("Parallel block");
  const wrapped = "start event | parallel split | A | B | parallel join | C | end event";
  assert.equal(await m.summary(), wrapped);
  await m.checks("No problems");

  // A pinch that begins on a shape zooms, and moves nothing.
  const zoom = m.pane().locator(".zoom-level");
  const before = parseInt(await zoom.innerText());
  const b = await centre(m.outline("B"));
  const below = (y) => ({ x: b.x, y: b.y + y });
  await swipe([b, below(20)], [below(200), below(120)]);
  assert.ok(parseInt(await zoom.innerText()) < before);
  assert.equal(await m.summary(), wrapped);
});
