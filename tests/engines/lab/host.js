import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { root, run, temporaryFolder } from "../../support/index.js";
import { Child } from "./children.js";

const POM = join(import.meta.dirname, "pom.xml");

/** `UNBRAID_ENGINE=operaton` takes Operaton in place of Camunda 7. */
const isOperaton = process.env.UNBRAID_ENGINE === "operaton";

export const engineName = isOperaton ? "Operaton" : "Camunda 7";

/** The engine's libraries. Maven is asked only if `pom.xml` has changed, or one is missing. */
export function classpath() {
  const key = createHash("sha256")
    .update(`${readFileSync(POM)}${isOperaton}`)
    .digest("hex");
  const file = join(root, "target/engines", `${key.slice(0, 16)}.classpath`);
  const read = () => readFileSync(file, "utf8").trim();
  if (!existsSync(file) || !read().split(delimiter).every(existsSync)) {
    mkdirSync(dirname(file), { recursive: true });
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:2.8:build-classpath";
    const profile = isOperaton ? ["--activate-profiles", "operaton"] : [];
    run("mvn", [
      "--batch-mode",
      "--quiet",
      "--file",
      POM,
      ...profile,
      goal,
      `-Dmdep.outputFile=${file}`,
    ]);
  }
  return read();
}

/** One engine's REST API. */
export class Engine {
  /**
   * @param {number} port
   * @param {string} name
   */
  constructor(port, name) {
    this.port = port;
    this.path = `/engine-rest/engine/${name}`;
  }

  /**
   * @param {string} method
   * @param {string} path
   * @param {object} [body]
   * @returns {Promise<any>}
   */
  async request(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${this.port}${this.path}/${path}`, {
      method,
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return text && JSON.parse(text);
  }

  /** @param {string} path */
  get(path) {
    return this.request("GET", path);
  }

  /**
   * @param {string} path
   * @param {object} [body]
   */
  post(path, body = {}) {
    return this.request("POST", path, body);
  }

  /** Removes every deployment, with its instances and their history. */
  async clear() {
    for (const { id } of await this.get("deployment")) {
      await this.request("DELETE", `deployment/${id}?cascade=true`);
    }
  }
}

/**
 * Starts engines in one JVM, each with a database of its own.
 * @param {number} count
 */
export async function startEngines(count) {
  const folder = temporaryFolder();
  const source = readFileSync(join(import.meta.dirname, "Engines.java"), "utf8");
  const renamed = source.replaceAll("camunda", "operaton").replaceAll("Camunda", "Operaton");
  writeFileSync(join(folder, "Engines.java"), isOperaton ? renamed : source);
  const jvm = new Child("java", [
    // The optimising compiler would cost more than it saves in a few minutes.
    ...["-XX:TieredStopAtLevel=1", "-XX:ReservedCodeCacheSize=160m"],
    ...["-XX:+UseSerialGC", "-Xms768m", "-Xmx2g"],
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=off",
    ...["--class-path", classpath(), join(folder, "Engines.java"), `${count}`, folder],
  ]);
  const [, port] = await jvm.prints(/^port (\d+)$/m);
  const engines = Array.from({ length: count }, (_, n) => new Engine(Number(port), `e${n}`));
  return { engines, stop: () => jvm.stop() };
}
