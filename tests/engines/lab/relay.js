import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * Listens on a free port of loopback, and returns it.
 * @param {import("node:net").Server} server
 */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return /** @type {import("node:net").AddressInfo} */ (server.address()).port;
}

/** A port of loopback that leads to another. It outlasts its server's restarts, and can be cut. */
export class Relay {
  port = 0;
  /** @type {number | undefined} */
  target;
  /** @type {Set<import("node:net").Socket>} */
  #sockets = new Set();

  #server = createServer({ noDelay: true }, (near) => {
    if (!this.target) return void near.destroy();
    const far = connect({ port: this.target, host: "127.0.0.1", noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      this.#sockets.add(from);
      from.on("error", () => to.destroy()).on("close", () => this.#sockets.delete(from));
      from.pipe(to);
    }
  });

  /** @param {number} [target] */
  static async open(target) {
    const relay = new Relay();
    relay.port = await listen(relay.#server);
    relay.target = target;
    return relay;
  }

  /**
   * Breaks every connection, and leads the next ones elsewhere or nowhere.
   * @param {number} [target]
   */
  lead(target) {
    this.target = target;
    this.#sockets.forEach((socket) => socket.destroy());
  }

  close() {
    this.lead();
    this.#server.close();
  }
}
