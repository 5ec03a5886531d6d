import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { listen } from "./relay.js";

/**
 * An error as a node would answer it.
 * @param {number} code
 * @param {string} message
 */
export const refusal = (code, message) => new Error(message, { cause: { code, message } });

/**
 * The URL of a node without WebSockets, which answers as it is told to.
 * @param {(method: string, params: any[], isInBatch: boolean) => Promise<unknown>} answer Gets each request of a batch by
 *   itself. It refuses with an error whose cause is that of JSON-RPC.
 */
export async function startProxy(answer) {
  /** @type {(request: any, isInBatch: boolean) => Promise<object>} */
  const respond = ({ id, method, params }, isInBatch) =>
    answer(method, params, isInBatch).then(
      (result) => ({ jsonrpc: "2.0", id, result }),
      (error) => ({ jsonrpc: "2.0", id, error: error.cause }),
    );
  const proxy = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    if (!body) return void response.writeHead(405).end();
    const json = JSON.parse(body);
    const answers = await (Array.isArray(json)
      ? Promise.all(json.map((it) => respond(it, true)))
      : respond(json, false));
    response.end(JSON.stringify(answers));
  }).unref();
  return `http://127.0.0.1:${await listen(proxy)}`;
}
