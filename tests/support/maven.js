import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { run } from "./command.js";
import { root } from "./paths.js";

const GOAL = "org.apache.maven.plugins:maven-dependency-plugin:2.8:build-classpath";

/**
 * The libraries that a `pom.xml` names. Maven is asked only if that has changed, or one is missing.
 * @param {string} pom
 * @param {string} [profile]
 */
export function classpathOf(pom, profile = "") {
  const key = createHash("sha256").update(readFileSync(pom)).update(profile).digest("hex");
  const file = join(root, "target/classpaths", key.slice(0, 16));
  const read = () => readFileSync(file, "utf8").trim();
  if (!existsSync(file) || !read().split(delimiter).every(existsSync)) {
    mkdirSync(dirname(file), { recursive: true });
    run("mvn", [
      ...["--batch-mode", "--quiet", "--file", pom],
      ...(profile ? ["--activate-profiles", profile] : []),
      ...[GOAL, `-Dmdep.outputFile=${file}`],
    ]);
  }
  return read();
}
