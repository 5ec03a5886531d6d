// The ledger benchmark's network on Fabric.

import assert from "node:assert/strict";
import { Client, Verdict } from "../fabric/lab/client.js";
import { Consortium } from "../fabric/lab/consortium.js";
import { FabricNetwork } from "../fabric/lab/network.js";

/** Fabric's default batch timeout. */
const BLOCK_MS = 2000;

/** @type {import("./ledgers.js").StartLedger} */
export async function fabric(host, model) {
  const consortium = await Consortium.start({ One: {}, Two: {}, Three: {} }, { blockMs: BLOCK_MS });
  const network = await new FabricNetwork(consortium, host, model).deploy();
  const clients = consortium.peers.map((peer) => new Client(peer));
  /**
   * Opening a case writes one key.
   * @param {number} lane
   */
  const bare = async (lane) => {
    const client = clients[lane % clients.length];
    const call = network.foreignOpening(client.peer.msp);
    assert.equal(await client.commit(await client.endorse(network.chaincode, call)), Verdict.valid);
  };
  return {
    name: "Fabric",
    network,
    committed: async () => (await network.advances()).length,
    bare,
    async stop() {
      clients.forEach((client) => client.close());
      await consortium.stop();
    },
  };
}
