// A large collaboration, drawn as other tools draw one.

const TASKS_PER_EXCHANGE = 10;

/**
 * Each pool in turn asks the next, works meanwhile, and goes on by the answer that it gets.
 * @param {number} count How many pools there are.
 * @param {number} tasks
 */
export function collaboration(count, tasks) {
  const pools = Array.from({ length: count }, (_, n) => ({
    xml: [`<startEvent id="start${n}"/>`],
    tips: [`start${n}`],
  }));
  /** @type {string[]} */
  const messages = [];
  let ids = 0;
  /** @type {(pool: (typeof pools)[0], tag: string, after?: string[]) => string} */
  const add = (pool, tag, after = pool.tips) => {
    const id = `n${ids++}`;
    pool.xml.push(`<${tag} id="${id}" name="${tag} ${id}"/>`);
    for (const tip of after)
      pool.xml.push(`<sequenceFlow id="f${ids++}" sourceRef="${tip}" targetRef="${id}"/>`);
    pool.tips = [id];
    return id;
  };
  /** @type {(from: string, to: string) => void} */
  const message = (from, to) => {
    messages.push(`<messageFlow id="m${ids++}" sourceRef="${from}" targetRef="${to}"/>`);
  };

  for (let turn = 0; turn < tasks / TASKS_PER_EXCHANGE; turn++) {
    const [asker, helper] = [pools[turn % count], pools[(turn + 1) % count]];
    message(add(asker, "task"), add(helper, "receiveTask"));
    for (const pool of [asker, asker, helper, helper]) add(pool, "task");
    const [wait, choice] = [add(asker, "eventBasedGateway"), add(helper, "exclusiveGateway")];
    const ways = [0, 1].map(() => {
      const answer = add(helper, "task", [choice]);
      message(answer, add(asker, "receiveTask", [wait]));
      return [add(asker, "task"), answer];
    });
    for (const [at, pool] of [asker, helper].entries())
      add(
        pool,
        "exclusiveGateway",
        ways.map((way) => way[at]),
      );
    add(helper, "task");
  }
  for (const pool of pools) add(pool, "endEvent");
  const parties = pools.map(
    (_, n) => `<participant id="pool${n}" name="Pool ${n}" processRef="p${n}"/>`,
  );
  return [
    `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" targetNamespace="urn:example">`,
    `<collaboration id="all">`,
    ...parties,
    ...messages,
    `</collaboration>`,
    ...pools.flatMap(({ xml }, n) => [`<process id="p${n}">`, ...xml, `</process>`]),
    `</definitions>`,
  ].join("\n");
}
