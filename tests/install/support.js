import { readdirSync } from "node:fs";
import { join } from "node:path";
import { binary, dist, root, run, temporaryFolder } from "../support/index.js";

/**
 * Packs the page and the command that are under test with `cargo xtask dist`, and unpacks both
 * archives outside the checkout.
 */
export function unpackedArchives() {
  const [archives, unpacked] = [temporaryFolder(), temporaryFolder()];
  const flags = ["--site", dist, "--command", binary, "--out", archives];
  run("cargo", ["xtask", "dist", ...flags], { cwd: root });
  for (const archive of readdirSync(archives)) {
    run("tar", ["-xzf", join(archives, archive), "-C", unpacked]);
  }
  const folders = readdirSync(unpacked);
  const [site, command] = [/^unbraid-site-\d/, /^unbraid-\d/].map((pattern) => {
    const folder = folders.find((name) => pattern.test(name));
    if (!folder) throw new Error(`nothing like ${pattern} among ${folders}`);
    return join(unpacked, folder);
  });
  return { site, command };
}
