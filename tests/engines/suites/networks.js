// Ethereum as consortia run it: geth itself, and through a proxy what Besu and load balancers do.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { parseEther, parseGwei, parseTransaction, stringToHex, toHex } from "viem";
import { startAnvil } from "../../contract/anvil.js";
import { root } from "../../support/index.js";
import { until } from "../lab/children.js";
import { showCase, showSilentSupplier } from "../lab/commentary.js";
import { GethLab } from "../lab/geth.js";
import { Lab } from "../lab/lab.js";
import { refusal, startProxy } from "../lab/proxy.js";
import { Relay } from "../lab/relay.js";
import { assertNoIncident, lab as sharedLab, withNetwork } from "./fixture.js";

/**
 * Runs geth beside the shared engines, for the length of one test.
 * @param {import("node:test").TestContext} t
 * @param {import("../lab/geth.js").Options} [options]
 */
async function gethFor(t, options) {
  const lab = await GethLab.beside((await sharedLab()).host, options);
  t.after(() => lab.stopNode());
  return lab;
}

test("the demo on geth", async (t) => {
  const lab = await gethFor(t);
  /** @type {(file: string, show: typeof showCase) => Promise<string>} */
  const narration = async (file, show) => {
    let said = "";
    const body = async (/** @type {any} */ network) =>
      show(await network.start(), (line) => (said += `${line}\n`));
    await withNetwork(join(root, "examples", file), body, { lab });
    assert.match(said, /^Here: ended\. On the chain: ended\.$/m);
    return said;
  };

  await t.test("narrates a case of procurement to its end", async () => {
    const said = await narration("procurement.bpmn", showCase);
    assert.match(said, /^Supplier +in its engine +Quote a price\n +reads specification = "400 /m);
    assert.match(said, /^Contract +on the chain +Release the deposit$/m);
  });

  await t.test(
    "shows a supplier who goes silent, and the buyer getting the deposit back",
    async () => {
      assert.match(
        await narration("procurement-deadlines.bpmn", showSilentSupplier),
        /^Buyer +on the chain +Pays in (\S+ ether)$[^]+^Supplier +goes silent[^]+^Buyer +on the chain +Fetches \1$/m,
      );
    },
  );
});

/** Text on the chain makes solc use MCOPY, in the contract and not in its constructor. */
const WITH_TEXT = "A[p1 tracked w:note/onChain]; B[p1 tracked r:note]";

/** @param {import("../lab/network.js").Network} network Of that model. */
async function passText(network) {
  const { p1 } = (await network.start()).by;
  const id = await p1.command("start");
  await p1.complete(id, "A", { note: "on the chain" });
  assert.equal((await p1.complete(id, "B")).note, "on the chain");
  await p1.ended(id);
}

test("bytecode for later rules than the network's is refused, and the right version is named", async (t) => {
  const shanghaiTime = Math.floor(Date.now() / 1000) + 1_000_000;
  const lab = await gethFor(t, { forks: { shanghaiTime, cancunTime: 2 * shanghaiTime } });
  await withNetwork(
    WITH_TEXT,
    async (network) => {
      await passText(network);
      const { p1 } = network.by;
      const { artifact } = network;
      const needs = (/** @type {string} */ name) =>
        new RegExp(`instructions of the EVM version cancun.*\`--evm-version ${name}\``);
      assert.match(await p1.refusal("deploy-contract", artifact), needs("london"));
      await lab.mineAt(BigInt(shanghaiTime));
      assert.match(await p1.refusal("deploy-contract", artifact), needs("shanghai"));
      assert.match(
        await p1.refusal("deploy-contract", artifact, "--evm-version", "london"),
        /needs a folder of sources/,
      );
    },
    { lab, evmVersion: "london" },
  );
});

test("a free network with Berlin's rules needs no ether", async (t) => {
  const node = await startAnvil({ hardfork: "berlin", isFree: true });
  t.after(node.stop);
  const lab = new Lab(node, (await sharedLab()).host);
  await withNetwork(
    WITH_TEXT,
    async (network) => {
      await passText(network);
      const prices = (await network.transactions()).map(({ gasPrice }) => Number(gasPrice));
      assert.deepEqual(prices, [0, 0, 0, 0, 0]);
    },
    { lab, evmVersion: "berlin", funds: 0n },
  );
});

const TASKS = [..."ABCDEFGHIJKLM"];

test("a connector on geth", async (t) => {
  const lab = await gethFor(t);
  const model = TASKS.map((task) => `${task}[p1 tracked]`).join("; ");
  /** @param {import("../lab/network.js").Network} network */
  const body = async (network) => {
    const { p1 } = (await network.start()).by;
    const id = await p1.command("start");
    await p1.task(id, "A");
    const sent = async (at = "latest") =>
      Number(await lab.rpc("eth_getTransactionCount", p1.account.address, at));
    /** @param {Record<string, any>} chain What differs from the lab's own settings. */
    const restart = (chain) => {
      const added = Object.keys(p1.settings.chain).map((name) => [name, undefined]);
      return p1.restart({ chain: { ...Object.fromEntries(added), ...usual, ...chain } });
    };
    const usual = p1.settings.chain;

    /**
     * Completes the open task, and waits for the next. Returns the two transactions between them.
     * @param {() => Promise<unknown>} [meanwhile]
     */
    const advance = async (meanwhile) => {
      const [[task], before] = [await p1.openTasks(id), await sent()];
      await p1.complete(id, task);
      await meanwhile?.();
      await p1.task(id, TASKS[TASKS.indexOf(task) + 1]);
      assert.equal(await sent(), before + 2);
      return (await network.transactions()).slice(-2);
    };

    /**
     * Has a node that stays at the present block answer some requests, until it has answered three
     * that concern later blocks.
     * @param {(method: string, params: any[], head: number, isInBatch: boolean) => Promise<unknown>} stale
     *   Gives undefined for the others.
     * @param {Record<string, number>} [settings]
     */
    const advanceWithLag = async (stale, settings) => {
      const head = Number(await lab.rpc("eth_blockNumber"));
      let answered = 0;
      const node = await startProxy(async (method, params, isInBatch) => {
        const answer = answered < 3 ? await stale(method, params, head, isInBatch) : undefined;
        if (answer === undefined) return lab.rpc(method, ...params);
        answered++;
        if (answer instanceof Error) throw answer;
        return answer;
      });
      await restart({ node, ...settings });
      await advance();
      assert.ok(answered >= 3);
    };
    /** @type {(filter: any, head: number) => Promise<boolean>} */
    const isBeyond = async ({ blockHash, toBlock }, head) =>
      Number(toBlock ?? (await lab.rpc("eth_getBlockByHash", blockHash, false)).number) > head;

    for (const [manner, answer] of [
      ["answers with no logs", []],
      ["refuses", refusal(-32000, "unknown block")],
    ]) {
      await t.test(`loses no event to a node that lags and ${manner}`, () =>
        advanceWithLag(async (method, [filter], head) =>
          method === "eth_getLogs" && (await isBeyond(filter, head)) ? answer : undefined,
        ),
      );
    }

    await t.test("loses none if the node then limits requests", () =>
      advanceWithLag(async (method, [wanted], head, isInBatch) => {
        if (method === "eth_getBlockByNumber" && isInBatch && Number(wanted) > head) return null;
        if (method === "eth_getLogs" && (await isBeyond(wanted, head)))
          return wanted.address ? [] : refusal(-32005, "too many requests");
      }),
    );

    await t.test("loses none in a range of older blocks either", () =>
      advanceWithLag(
        async (method, [wanted], head, isInBatch) => {
          if (method === "eth_getBlockByNumber" && isInBatch && Number(wanted) > head) return null;
          if (method === "eth_getLogs" && Number(wanted.toBlock) > head) return [];
        },
        { max_lag_blocks: 0 },
      ),
    );

    await t.test("raises a transaction that blocks pass over", async () => {
      await restart({ resend_seconds: 1 });
      const offer = async () => {
        const { pending } = await lab.rpc("txpool_contentFrom", p1.account.address);
        return Object.values(pending)[0];
      };
      lab.isMining = false;
      /** @type {any} */
      let first;
      const [mined] = await advance(async () => {
        first = await until("it is pending", offer);
        const { hash } = first;
        await lab.mine({ isEmpty: true });
        await until("it is replaced", async () => (await offer()).hash !== hash);
        lab.isMining = true;
      });
      assert.ok(BigInt(mined.maxPriorityFeePerGas) > BigInt(first.maxPriorityFeePerGas));
    });

    await t.test("pays the minimum that geth names", async () => {
      await restart({});
      await lab.rpc("miner_setGasPrice", toHex(parseGwei("7")));
      const [{ maxPriorityFeePerGas }] = await advance();
      assert.equal(BigInt(maxPriorityFeePerGas), parseGwei("7"));
    });

    await t.test("stays within geth's cap of 1 ether", async () => {
      await restart({ min_fee_per_gas: "50000 gwei" });
      for (const { gas, maxFeePerGas } of await advance()) {
        const fee = BigInt(gas) * BigInt(maxFeePerGas);
        assert.ok(fee > parseEther("0.99") && fee <= parseEther("1"), `${fee}`);
      }
    });

    await t.test("is woken by a subscription, also after that was cut", async () => {
      const relay = await Relay.open(Number(new URL(lab.node.url).port));
      t.after(() => relay.close());
      const node = await startProxy((method, params) => lab.rpc(method, ...params));
      const websocket = `ws://127.0.0.1:${relay.port}`;
      await restart({ node, websocket, poll_milliseconds: 3_600_000 });
      await p1.connector.prints(/subscribed to the node's blocks/);
      relay.lead(relay.target);
      await p1.connector.prints(/the WebSocket has failed[^]+subscribed to the node's blocks/);
      // Blocks come well after the look that follows each transaction.
      lab.isMining = false;
      const before = await sent();
      await advance(async () => {
        for (const count of [1, 2]) {
          await until("it is pending", async () => (await sent("pending")) === before + count);
          await sleep(200);
          await lab.mine();
        }
      }).finally(() => (lab.isMining = true));
    });

    await t.test("stops polling while no case waits", async () => {
      let requests = 0;
      const node = await startProxy((method, params) => (requests++, lab.rpc(method, ...params)));
      await restart({ node, poll_milliseconds: 10, idle_poll_milliseconds: 3_600_000 });
      await advance();
      await until("no request is made in 50 intervals", async () => {
        const before = requests;
        await sleep(500);
        return requests === before;
      });
      await advance();
    });

    const besu = { minimum: parseGwei("20"), isBft: false, isBroke: false };
    const node = await startProxy(async (method, params) => {
      if (method === "eth_maxPriorityFeePerGas") return "0x0";
      if (method === "eth_gasPrice") return toHex(parseGwei("8"));
      if (method === "eth_estimateGas" && besu.isBroke)
        throw refusal(-32004, "Upfront cost exceeds account balance");
      if (
        method === "eth_sendRawTransaction" &&
        (parseTransaction(params[0]).maxFeePerGas ?? 0n) < besu.minimum
      )
        throw refusal(-32009, "Gas price below configured minimum gas price");
      if (params[0] === "finalized") throw refusal(-39001, "Unknown block");
      const result = await lab.rpc(method, ...params);
      const mixHash = stringToHex("ctical byzantine fault tolerance");
      return result?.mixHash && besu.isBft ? { ...result, mixHash } : result;
    });

    await t.test("takes Besu's blocks as final under QBFT, and finds its minimum", async () => {
      await restart({ node, confirmations: "finalized" });
      await p1.connector.prints(/no finalized block.*set chain\.confirmations to a number/);
      besu.isBft = true;
      for (const { maxFeePerGas } of await advance())
        assert.ok(BigInt(maxFeePerGas) >= besu.minimum && BigInt(maxFeePerGas) < 2n * besu.minimum);
      await assertNoIncident(network);
    });

    await t.test("raises an incident when Besu says that the account cannot pay", async () => {
      besu.isBroke = true;
      await advance(async () => {
        const incident = await p1.incident();
        assert.match(incident.incidentMessage, /Upfront cost exceeds account balance/);
        besu.isBroke = false;
        await p1.retry(incident);
      });
    });
  };
  await withNetwork(model, body, { lab });
});
