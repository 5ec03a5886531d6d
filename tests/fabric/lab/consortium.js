import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Child } from "../../engines/lab/children.js";
import { temporaryFolder } from "../../support/index.js";
import { freePorts, Orderer, Peer, programEnvironment } from "./members.js";
import { authorities, CHANNEL, channel } from "./settings.js";

/**
 * Runs a program that must succeed, and returns its standard output.
 * @param {string[]} command
 * @param {Record<string, string>} env
 * @param {string} [folder]
 */
export async function succeed([program, ...args], env = programEnvironment(), folder = undefined) {
  const { status, stdout, stderr } = await new Child(program, args, env, folder).ended;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** A Fabric network on loopback, with TLS: an orderer, a peer for each organisation, and a channel. */
export class Consortium {
  /**
   * @param {Orderer} orderer
   * @param {Peer[]} peers
   */
  constructor(orderer, peers) {
    this.orderer = orderer;
    this.peers = peers;
  }

  /**
   * @param {Record<string, import("./members.js").PeerOptions>} organisations By name.
   * @param {{ blockMs?: number }} [options] Fabric's default is 2000, which each step would wait.
   */
  static async start(organisations, { blockMs = 250 } = {}) {
    const root = temporaryFolder();
    const orderer = new Orderer(root, await freePorts());
    const peers = [];
    for (const [name, options] of Object.entries(organisations)) {
      peers.push(new Peer(name, root, await freePorts(), options));
    }
    const [crypto, genesis] = [join(root, "crypto.yaml"), join(root, "genesis.block")];
    writeFileSync(crypto, JSON.stringify(authorities(orderer, peers)));
    writeFileSync(join(root, "configtx.yaml"), JSON.stringify(channel(orderer, peers, blockMs)));
    await succeed(["cryptogen", "generate", "--config", crypto, "--output", root]);
    await succeed([
      ...["configtxgen", "-configPath", root, "-profile", CHANNEL],
      ...["-channelID", CHANNEL, "-outputBlock", genesis],
    ]);

    const consortium = new Consortium(orderer, peers);
    try {
      await Promise.all(consortium.members.map((member) => member.start()));
      await consortium.#join(genesis);
    } catch (error) {
      await consortium.stop();
      throw error;
    }
    return consortium;
  }

  /** @param {string} genesis The file with the channel's first block. */
  async #join(genesis) {
    const { ports, tls } = this.orderer;
    const answer = await succeed([
      ...["osnadmin", "channel", "join", "--channelID", CHANNEL, "--config-block", genesis],
      ...["--orderer-address", `127.0.0.1:${ports.other}`, "--ca-file", tls.authority],
      ...["--client-cert", tls.certificate, "--client-key", tls.key],
    ]);
    if (!answer.startsWith("Status: 201")) throw new Error(`the orderer refuses: ${answer}`);
    const command = ["peer", "channel", "join", "--blockpath", genesis];
    await Promise.all(this.peers.map((peer) => succeed(command, peer.administration)));
  }

  get members() {
    return [this.orderer, ...this.peers];
  }

  /** The end of each server's log, for a test that has failed. */
  get logs() {
    const tail = (log = "") => log.split("\n").slice(-6).join("\n");
    return this.members
      .map(({ msp, runs }) => `--- ${msp}\n${tail(runs.at(-1)?.stderr)}`)
      .join("\n");
  }

  async stop() {
    await Promise.all(this.members.map((member) => member.kill()));
  }
}
