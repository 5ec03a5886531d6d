import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { until } from "./children.js";
import { listen } from "./relay.js";

/**
 * @typedef {{ path: string, body: string, signature: string }} PeerRequest
 * @typedef {{ status: number, json: any }} PeerAnswer
 */

/**
 * Signs a request as `docs/connector-protocol.md` says, with other code than the product's.
 * @param {import("viem").LocalAccount} account
 * @param {string} path
 * @param {unknown} envelope
 * @returns {Promise<PeerRequest>}
 */
export async function signed(account, path, envelope) {
  const body = JSON.stringify(envelope);
  const message = `Unbraid peer request\n${path}\n${body}`;
  return { path, body, signature: await account.signMessage({ message }) };
}

/**
 * @param {number | undefined} port
 * @param {PeerRequest} request
 * @returns {Promise<PeerAnswer>}
 */
export async function post(port, { path, body, signature }) {
  const headers = { "unbraid-signature": signature };
  const response = await fetch(`http://127.0.0.1:${port}${path}`, {
    method: "POST",
    headers,
    body,
  });
  return { status: response.status, json: await response.json() };
}

/** Stands between one connector and its peers: records their requests, and may interfere. */
export class Tap {
  /** @type {PeerRequest[]} */
  requests = [];
  /** @type {(request: PeerRequest) => boolean} Which requests are recorded and not passed on. */
  blocks = () => false;
  /** @type {(answer: any) => any} */
  alter = (answer) => answer;

  #server = createServer(async (incoming, outgoing) => {
    try {
      const signature = `${incoming.headers["unbraid-signature"]}`;
      const request = { path: `${incoming.url}`, body: await text(incoming), signature };
      this.requests.push(request);
      if (this.blocks(request)) return void outgoing.writeHead(502).end();
      const { status, json } = await this.send(request);
      outgoing.writeHead(status).end(JSON.stringify(this.alter(json)));
    } catch {
      outgoing.destroy();
    }
  }).unref();

  /** @param {number | undefined} port The connector's. */
  constructor(port) {
    this.port = port;
  }

  /** @param {import("./participant.js").Participant} participant */
  static async before({ door }) {
    const tap = new Tap(door.target);
    door.lead(await listen(tap.#server));
    return tap;
  }

  /** @param {PeerRequest} request */
  send(request) {
    return post(this.port, request);
  }

  /**
   * Sends only the head of a request, and returns the status of the answer.
   * @param {string} path
   * @param {number} bytes How long it says that the body is.
   */
  async announce(path, bytes) {
    const headers = { "content-length": bytes };
    const request = httpRequest({
      host: "127.0.0.1",
      port: this.port,
      method: "POST",
      path,
      headers,
    });
    request.flushHeaders();
    const [{ statusCode }] = await once(request, "response");
    request.on("error", () => {}).destroy();
    return statusCode;
  }

  /** Waits for a request. */
  first() {
    return until("a peer sends a request", () => this.requests[0]);
  }
}
