import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseEther, parseGwei, toHex, zeroAddress, zeroHash } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { goTools, temporaryFolder } from "../../support/index.js";
import { Child, until } from "./children.js";
import { Lab } from "./lab.js";

export const CHAIN_ID = 1337;

/** How often the node is asked whether it has transactions. */
const LOOK_MS = 50;

/** The program, which is built the first time. */
export const gethProgram = () =>
  join(goTools("geth", join(import.meta.dirname, "../geth")), "geth");

/**
 * @typedef {object} Options
 * @property {number} [blockMs] The time between blocks. Without it, a transaction gets one at once.
 * @property {{ shanghaiTime: number, cancunTime: number }} [forks] Until the first, the EVM has London's rules.
 */

/** No flag keeps geth from listening for peers on every interface. */
const NO_PEERS = `[Node.P2P]
ListenAddr = ""
MaxPeers = 0
NoDial = true
NoDiscovery = true
`;

/**
 * @param {string} faucet
 * @param {NonNullable<Options["forks"]>} forks
 */
function genesis(faucet, forks) {
  const earlier =
    "homestead eip150 eip155 eip158 byzantium constantinople petersburg istanbul berlin london";
  return {
    config: {
      chainId: CHAIN_ID,
      ...Object.fromEntries(earlier.split(" ").map((fork) => [`${fork}Block`, 0])),
      terminalTotalDifficulty: 0,
      ...forks,
      blobSchedule: { cancun: { target: 3, max: 6, baseFeeUpdateFraction: 3338477 } },
    },
    difficulty: "0x0",
    gasLimit: toHex(60_000_000),
    alloc: { [faucet]: { balance: toHex(parseEther("1000000")) } },
  };
}

/**
 * A lab whose node is geth, without peers. It stands in for the consensus client and tells geth when
 * to make a block, since `geth --dev` has no way to move its clock.
 */
export class GethLab extends Lab {
  /** While it is off, only `mine` makes blocks. */
  isMining = true;
  #isStopped = false;
  #faucetNonce = 0;
  /** @type {Promise<unknown>} */
  #lastBlock = Promise.resolve();

  /**
   * @param {Lab["node"]} node
   * @param {Lab["host"]} host
   * @param {import("viem").LocalAccount} faucet
   * @param {NonNullable<Options["forks"]>} forks
   * @param {number} [blockMs]
   */
  constructor(node, host, faucet, forks, blockMs) {
    super(node, host);
    this.faucet = faucet;
    this.forks = forks;
    this.mining = this.#keepMining(blockMs);
  }

  /**
   * @param {Lab["host"]} host
   * @param {Options} [options]
   */
  static async beside(host, { blockMs, forks = { shanghaiTime: 0, cancunTime: 0 } } = {}) {
    const [folder, faucet] = [temporaryFolder(), privateKeyToAccount(generatePrivateKey())];
    const [genesisFile, configFile] = [join(folder, "genesis.json"), join(folder, "config.toml")];
    writeFileSync(genesisFile, JSON.stringify(genesis(faucet.address, forks)));
    writeFileSync(configFile, NO_PEERS);
    const geth = new Child(gethProgram(), [
      ...["--config", configFile, "--override.genesis", genesisFile, `--networkid=${CHAIN_ID}`],
      ...[`--datadir=${folder}`, "--cache=128", "--syncmode=full", "--ipcdisable"],
      ...["--nodiscover", "--nat=none", "--bootnodes="],
      ...["--http", "--http.addr=127.0.0.1", "--http.port=0"],
      ...["--http.api=eth,miner,testing,txpool"],
      ...["--ws", "--ws.addr=127.0.0.1", "--ws.port=0", "--ws.api=eth"],
      ...["--authrpc.addr=127.0.0.1", "--authrpc.port=0"],
      ...["--authrpc.jwtsecret", join(folder, "jwt")],
    ]);
    const [, address] = await geth.prints(/HTTP server started +endpoint=(\S+) auth=false/);
    const node = { url: `http://${address}`, stop: async () => void (await geth.stop()) };
    return new GethLab(node, host, faucet, forks, blockMs);
  }

  /** @param {number} [blockMs] */
  async #keepMining(blockMs) {
    const isDue = async () => blockMs || Number((await this.rpc("txpool_status")).pending) > 0;
    while (!this.#isStopped) {
      const pause = sleep(blockMs ?? LOOK_MS);
      if ((await isDue()) && this.isMining) await this.mine();
      await pause;
    }
  }

  /**
   * Makes a block, after those that were asked for earlier.
   * @param {{ notBefore?: number, isEmpty?: boolean }} [options]
   */
  mine({ notBefore = 0, isEmpty = false } = {}) {
    return (this.#lastBlock = this.#lastBlock.then(async () => {
      const parent = await this.rpc("eth_getBlockByNumber", "latest", false);
      const time = Math.max(notBefore, Number(parent.timestamp) + 1, Math.floor(Date.now() / 1000));
      const attributes = {
        timestamp: toHex(time),
        prevRandao: zeroHash,
        suggestedFeeRecipient: zeroAddress,
        ...(time >= this.forks.shanghaiTime && { withdrawals: [] }),
        ...(time >= this.forks.cancunTime && { parentBeaconBlockRoot: zeroHash }),
      };
      await this.rpc("testing_commitBlockV1", attributes, isEmpty ? [] : null, null);
    }));
  }

  /** @param {bigint} seconds */
  async mineAt(seconds) {
    await this.mine({ notBefore: Number(seconds) });
  }

  /**
   * @template T
   * @param {() => Promise<T>} body
   */
  async withSlowBlocks(body) {
    this.isMining = false;
    try {
      await this.#lastBlock;
      return await body();
    } finally {
      this.isMining = true;
    }
  }

  /**
   * @param {`0x${string}`} address
   * @param {bigint} value
   */
  async fund(address, value) {
    const hash = await this.transfer(this.faucet, this.#faucetNonce++, address, value);
    await until("the account is funded", () =>
      this.rpc("eth_getTransactionByHash", hash).then((it) => it?.blockHash),
    );
  }

  /**
   * Sends ether, and does not wait for a block.
   * @param {import("viem").LocalAccount} account
   * @param {number} nonce
   * @param {`0x${string}`} to
   * @param {bigint} value
   */
  async transfer(account, nonce, to, value) {
    const fees = { maxFeePerGas: parseGwei("10"), maxPriorityFeePerGas: parseGwei("0.001") };
    const transaction = { chainId: CHAIN_ID, nonce, to, value, gas: 21_000n, ...fees };
    return this.rpc("eth_sendRawTransaction", await account.signTransaction(transaction));
  }

  async stopNode() {
    this.#isStopped = true;
    await this.mining;
    await super.stopNode();
  }
}
