/**
 * Draws the model of docs/tutorial.md, from an empty page up to its assignee.
 * @param {import("./editor.js").Editor} m
 */
export async function drawTutorial(m) {
  /** @type {(flow: import("./editor.js").Point, name: string) => Promise<void>} */
  const add = async (flow, name) => {
    await m.click(flow);
    await m.pick("Task");
    await m.name(name);
  };
  await m.newModel();
  await add(await m.plus("start event"), "Order goods @Buyer");
  await m.pad("Append task").click();
  await m.name("Check stock @Seller");

  await m.drag(m.listed("Exclusive"), await m.plus("Check stock"));
  await m.name("In stock?");
  await add(await m.plus("exclusive join"), "Pay @Buyer");
  await m.pad("Append task").click();
  await m.name("Ship goods");
  await m.drag(m.listed("Seller"), m.outline("Ship goods"));
  await add(await m.plus("exclusive split", 1), "Decline");
  await m.pad("End the process").click();

  await m.drag(m.listed("Data object"), m.outline("Order goods"));
  await m.name("Order");
  await m.drag(m.pane().locator(".ub-sheet"), m.outline("Check stock"));

  await m.click(m.outline("Pay"));
  await m.field("Chain badge").getByText("On-chain", { exact: true }).click();
  await m.listed("Order").click();
  await m.field("Chain badge").getByText("Digest", { exact: true }).click();
  await m.pane("pia").getByText("Out of date").waitFor();
  for (let fixes = 0; fixes < 2; fixes++) await m.problems.locator(".fixes button").first().click();
  await m.checks("No problems");
}
