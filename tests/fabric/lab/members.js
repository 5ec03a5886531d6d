import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { Child } from "../../engines/lab/children.js";
import { fabricPrograms } from "../programs.js";
import { loopback, ordererSettings, peerSettings } from "./settings.js";

/** @typedef {{ service: number, other: number }} Ports */

/**
 * @typedef {object} PeerOptions
 * @property {"ecdsa" | "ed25519"} [clientKeys]
 * @property {boolean} [wantsClientCertificates] Whether its TLS is mutual.
 */

/** @type {Set<number>} */
const taken = new Set();

/**
 * A free port of loopback. It is below those that the system hands out, so it stays free while
 * its server restarts.
 */
export async function freePort() {
  for (;;) {
    const [port, server] = [randomInt(20_000, 32_000), createServer()];
    if (taken.has(port)) continue;
    taken.add(port);
    const listening = once(server.listen(port, "127.0.0.1"), "listening");
    if (await listening.catch(() => false)) return once(server.close(), "close").then(() => port);
  }
}

/** @returns {Promise<Ports>} */
export const freePorts = async () => ({ service: await freePort(), other: await freePort() });

/** What makes Fabric's programs run, and say little. */
export const programEnvironment = () => ({
  PATH: `${fabricPrograms()}${delimiter}${process.env.PATH}`,
  FABRIC_LOGGING_SPEC: "warning:nodeCmd,orderer.common.server=info",
});

/** An organisation and its one server, with the files that `cryptogen` gives it. */
class Member {
  /** @type {Child[]} Every run of its server, the present one last. */
  runs = [];

  /**
   * @param {string} name
   * @param {"peer" | "orderer"} kind
   * @param {string} root The network's folder.
   * @param {Ports} ports
   */
  constructor(name, kind, root, ports) {
    this.name = name;
    this.msp = `${name}MSP`;
    this.domain = `${name.toLowerCase()}.test`;
    this.ports = ports;
    this.address = loopback(ports.service);
    this.folder = join(root, this.domain);
    this.home = join(root, `${kind}Organizations`, this.domain);
    this.node = join(this.home, `${kind}s`, `node.${this.domain}`);
    this.tls = {
      authority: join(this.node, "tls/ca.crt"),
      certificate: join(this.node, "tls/server.crt"),
      key: join(this.node, "tls/server.key"),
    };
    mkdirSync(this.folder);
  }

  /** @param {"Admin" | "User1"} name */
  user(name) {
    const folder = join(this.home, "users", `${name}@${this.domain}`);
    return {
      folder: join(folder, "msp"),
      certificate: join(folder, `msp/signcerts/${name}@${this.domain}-cert.pem`),
      key: join(folder, "msp/keystore/priv_sk"),
      tls: { certificate: join(folder, "tls/client.crt"), key: join(folder, "tls/client.key") },
    };
  }

  /**
   * @protected
   * @param {string[]} command
   * @param {RegExp} ready
   */
  async launch([program, ...args], ready) {
    const run = new Child(program, args, { ...programEnvironment(), FABRIC_CFG_PATH: this.folder });
    this.runs.push(run);
    await run.prints(ready);
  }

  get isRunning() {
    return this.runs.some(({ status }) => status === undefined);
  }

  /** Ends its server with SIGKILL. */
  async kill() {
    await this.runs.at(-1)?.stop();
  }
}

export class Orderer extends Member {
  /**
   * @param {string} root
   * @param {Ports} ports
   */
  constructor(root, ports) {
    super("Orderer", "orderer", root, ports);
    writeFileSync(join(this.folder, "orderer.yaml"), JSON.stringify(ordererSettings(this)));
  }

  start() {
    return this.launch(["orderer"], /Beginning to serve requests/);
  }
}

export class Peer extends Member {
  /**
   * @param {string} name
   * @param {string} root
   * @param {Ports} ports
   * @param {PeerOptions} options
   */
  constructor(name, root, ports, options) {
    super(name, "peer", root, ports);
    this.options = options;
    writeFileSync(join(this.folder, "core.yaml"), JSON.stringify(peerSettings(this)));
  }

  start() {
    return this.launch(["peer", "node", "start"], /Started peer with ID/);
  }

  /** What its administrator sets to use the `peer` command. */
  get administration() {
    const { folder, tls } = this.user("Admin");
    return {
      ...programEnvironment(),
      FABRIC_CFG_PATH: this.folder,
      CORE_PEER_MSPCONFIGPATH: folder,
      CORE_PEER_TLS_CLIENTAUTHREQUIRED: "true",
      CORE_PEER_TLS_CLIENTCERT_FILE: tls.certificate,
      CORE_PEER_TLS_CLIENTKEY_FILE: tls.key,
    };
  }

  /** The settings of `[fabric]` with which a connector is a client of this organisation. */
  get connection() {
    const { certificate, key, tls } = this.user("User1");
    return {
      peer: `https://${this.address}`,
      certificate: this.tls.authority,
      msp: this.msp,
      identity: certificate,
      private_key: key,
      ...(this.options.wantsClientCertificates && {
        client_certificate: tls.certificate,
        client_private_key: tls.key,
      }),
    };
  }
}
