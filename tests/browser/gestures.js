// Counts what a user does, from the events that reach the page.

/**
 * From now on, each click, double click or drag counts one, and so does each key chord, and each
 * box that is typed into together with the Enter that confirms it.
 * @param {import("playwright-core").Page} page
 * @returns {Promise<() => Promise<number>>} reads the count
 */
export async function countGestures(page) {
  const tally = await page.evaluateHandle(() => {
    const tally = { gestures: 0 };
    let isTyping = false;
    /** @type {(type: string, listener: (event: any) => unknown) => void} */
    const on = (type, listener) => addEventListener(type, listener, true);
    on("pointerdown", () => tally.gestures++);
    on("dblclick", () => tally.gestures--);
    on("focusin", () => (isTyping = false));
    on("input", () => {
      if (!isTyping) tally.gestures++;
      isTyping = true;
    });
    on("keydown", ({ key }) => {
      const isModifier = ["Shift", "Control", "Alt", "Meta"].includes(key);
      if (!isModifier && !(isTyping && key === "Enter")) tally.gestures++;
    });
    return tally;
  });
  return () => tally.evaluate((it) => it.gestures);
}
