import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "../../support/index.js";
import { classpathOf } from "../../support/maven.js";
import { Child } from "./children.js";

const POM = join(import.meta.dirname, "pom.xml");

/** `UNBRAID_ENGINE=operaton` takes Operaton in place of Camunda 7. */
const isOperaton = process.env.UNBRAID_ENGINE === "operaton";

export const engineName = isOperaton ? "Operaton" : "Camunda 7";

/** The engine's libraries. */
export const classpath = () => classpathOf(POM, isOperaton ? "operaton" : "");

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

/** An engine of `Engines.java`, with what its administrator can do beyond the REST API. */
export class HostedEngine extends Engine {
  static #orders = 0;

  /**
   * @param {number} port
   * @param {string} name
   * @param {Child} jvm
   */
  constructor(port, name, jvm) {
    super(port, name);
    this.name = name;
    this.jvm = jvm;
    /** Here it asks for a user and a password, and gives at most two results to a query. */
    this.loginUrl = `http://127.0.0.1:${port}/login/engine/${name}`;
  }

  /** @param {string} statements On one line. */
  sql(statements) {
    return this.#order(`sql ${statements}`);
  }

  /** @param {boolean} isOn Whether it checks the permissions of users who are logged in. */
  setAuthorization(isOn) {
    return this.#order(`authorization ${isOn}`);
  }

  /** @param {boolean} isOn Whether it is cut off from its database. */
  setOutage(isOn) {
    return this.#order(`outage ${isOn}`);
  }

  /** @param {string} order */
  async #order(order) {
    const number = ++HostedEngine.#orders;
    this.jvm.process.stdin.write(`${number} ${this.name} ${order}\n`);
    const [, verdict] = await this.jvm.prints(new RegExp(`^order ${number} (.*)\\n`, "m"));
    if (verdict !== "done") throw new Error(`${order} ${verdict}`);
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
  const engines = Array.from(
    { length: count },
    (_, n) => new HostedEngine(Number(port), `e${n}`, jvm),
  );
  return { engines, stop: () => jvm.stop() };
}
