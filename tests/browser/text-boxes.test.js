import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor } from "./editor.js";

/** As Safari reports the key that ends a composition, and as the other browsers do. */
async function pressForInputMethod(box) {
  for (const key of ["Enter", "Escape"]) {
    await box.dispatchEvent("keydown", { key, keyCode: 229 });
    await box.dispatchEvent("keydown", { key, isComposing: true });
  }
}

test("an input method's keys end no text, and boxes grow without `field-sizing`", async (t) => {
  const withoutFieldSizing = () => {
    CSS.supports = () => false;
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("textarea { field-sizing: fixed !important }");
    document.adoptedStyleSheets = [sheet];
  };
  const editor = await Editor.blank(t, { before: (it) => it.addInitScript(withoutFieldSizing) });
  const fitsItsText = () =>
    editor.page.waitForFunction(() =>
      [...document.querySelectorAll("textarea")].every((it) => it.scrollHeight <= it.clientHeight),
    );

  await editor.keys("a");
  await editor.page.keyboard.insertText("task");
  await pressForInputMethod(editor.popup.locator("input"));
  assert.equal(await editor.summary(), "start event | end event");
  await editor.keys("Enter");

  await editor.nameBox.fill("注文");
  await pressForInputMethod(editor.nameBox);
  const name = "注文を確認して、在庫があれば倉庫に出荷を依頼する";
  await editor.page.keyboard.insertText(name.slice(2));
  await fitsItsText();
  await editor.keys("Enter");
  assert.equal(await editor.summary(), `start event | ${name} | end event`);
  await fitsItsText();

  const field = editor.inspector.getByRole("textbox", { name: "Name", exact: true });
  const twoLines = (await field.boundingBox()).height;
  await field.fill("確認");
  await pressForInputMethod(field);
  assert.equal(await field.inputValue(), "確認");
  assert.equal(await editor.summary(), `start event | ${name} | end event`);
  assert.ok((await field.boundingBox()).height < twoLines);
});
