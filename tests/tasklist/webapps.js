import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Child } from "../engines/lab/children.js";
import { Engine, engineName } from "../engines/lab/host.js";
import { temporaryFolder } from "../support/index.js";
import { classpathOf } from "../support/maven.js";

/** The word in the engine's package names, settings and addresses. */
export const vendor = engineName === "Operaton" ? "operaton" : "camunda";

/** The only login that the tests use. It may work on tasks, and nothing else. */
export const CLERK = { id: "clerk", password: "Only-on-loopback-1" };

/** The engine's numbers for kinds of resource. */
const [APPLICATION, FILTER, TASK] = [0, 5, 7];

export const classpath = () =>
  classpathOf(join(import.meta.dirname, "pom.xml"), vendor === "camunda" ? undefined : vendor);

/**
 * Starts engines with Tasklist in one JVM.
 * @param {number} count
 */
export async function startWebapps(count) {
  const folder = temporaryFolder();
  const source = readFileSync(join(import.meta.dirname, "Webapps.java"), "utf8");
  writeFileSync(join(folder, "Webapps.java"), source.replaceAll("camunda", vendor));
  const names = Array.from({ length: count }, (_, n) => (n === 0 ? "default" : `e${n}`));
  const jvm = new Child("java", [
    // The optimising compiler would cost more than it saves in a minute.
    ...["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xms512m", `-Djava.io.tmpdir=${folder}`],
    ...["--class-path", classpath(), join(folder, "Webapps.java"), ...names.slice(1)],
  ]);
  const [, port] = await jvm.prints(/^port (\d+)$/m);
  const engines = names.map((name) => new Engine(Number(port), name));
  await Promise.all(engines.map(addClerk));
  return { engines, stop: () => jvm.stop() };
}

/** @param {Engine} engine */
async function addClerk(engine) {
  const { id, password } = CLERK;
  await engine.post("user/create", { profile: { id }, credentials: { password } });
  // Until there is an administrator, the applications show only their set-up page.
  const administrators = `${vendor}-admin`;
  await engine.post("group/create", { id: administrators });
  await engine.post("user/create", { profile: { id: "admin" }, credentials: { password } });
  await engine.request("PUT", `group/${administrators}/members/admin`);
  await engine.post("filter/create", { resourceType: "Task", name: "All tasks", query: {} });
  for (const [resourceType, resourceId, permissions] of [
    [APPLICATION, "tasklist", ["ACCESS"]],
    [FILTER, "*", ["READ"]],
    [TASK, "*", ["READ", "TASK_WORK"]],
  ]) {
    const grant = { type: 1, userId: id, resourceType, resourceId, permissions };
    await engine.post("authorization/create", grant);
  }
}
