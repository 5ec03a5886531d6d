// A client of a peer that shares no code with the connector's, to see what that has done.
import { createHash, createPrivateKey, randomBytes, sign, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { connect } from "node:http2";
import { all, at, encode } from "./protobuf.js";
import { CHANNEL } from "./settings.js";

/** Fabric takes only those ECDSA signatures whose S is at most half the order of the curve. */
const HALF_ORDER = 0x7fffffff800000007fffffffffffffffde737d56d38bcf4279dce5617e3192a8n;

const [ENDORSER_TRANSACTION, DELIVER_SEEK_INFO] = [3, 5];

/** Fabric's verdicts on a transaction in a block. */
export const Verdict = { valid: 0, duplicate: 9, tooFewEndorsements: 10, readConflict: 11 };

/**
 * @typedef {object} Transaction
 * @property {number} block
 * @property {string} id
 * @property {number} verdict
 * @property {string} sender An MSP id.
 * @property {string[]} endorsers MSP ids.
 * @property {string} chaincode
 * @property {string[]} args The function first.
 * @property {string} event Its payload.
 */

/** @typedef {{ id: string, envelope: Buffer }} Endorsed */

/** @param {Buffer[]} parts */
const sha256 = (...parts) => createHash("sha256").update(Buffer.concat(parts)).digest();

export class Client {
  /** @type {import("node:http2").ClientHttp2Session | undefined} */
  #session;

  /** @param {import("./members.js").Peer} peer */
  constructor(peer) {
    const { certificate, key, tls } = peer.user("User1");
    this.peer = peer;
    this.key = createPrivateKey(readFileSync(key));
    this.identity = encode({ 1: peer.msp, 2: readFileSync(certificate) });
    this.tls = {
      ca: readFileSync(peer.tls.authority),
      cert: readFileSync(tls.certificate),
      key: readFileSync(tls.key),
    };
    this.tlsHash = sha256(new X509Certificate(this.tls.cert).raw);
  }

  /**
   * The result of a view.
   * @param {string} chaincode
   * @param {string[]} args
   */
  async evaluate(chaincode, args) {
    const { id, proposal } = this.#propose(chaincode, args);
    const request = { 1: id, 2: CHANNEL, 3: proposal, 4: this.peer.msp };
    const [answer] = await this.#call("gateway.Gateway/Evaluate", request);
    return `${at(answer, 1, 3)}`;
  }

  /**
   * @param {string} chaincode
   * @param {string[]} args
   * @param {string[]} [endorsers] MSP ids. By default, the Gateway chooses enough.
   * @returns {Promise<Endorsed>}
   */
  async endorse(chaincode, args, endorsers) {
    const { id, proposal } = this.#propose(chaincode, args);
    const request = { 1: id, 2: CHANNEL, 3: proposal, 4: endorsers };
    const [answer] = await this.#call("gateway.Gateway/Endorse", request);
    return { id, envelope: this.#signed(at(answer, 1, 1)) };
  }

  /**
   * Submits a transaction, and returns the peer's verdict once it is in a block.
   * @param {Endorsed} endorsed
   */
  async commit({ id, envelope }) {
    await this.#call("gateway.Gateway/Submit", { 1: id, 2: CHANNEL, 3: envelope });
    const request = this.#signed(encode({ 1: id, 2: CHANNEL, 3: this.identity }));
    const [answer] = await this.#call("gateway.Gateway/CommitStatus", request);
    return Number(at(answer, 1));
  }

  /**
   * The transactions of all blocks that the peer has from one on, and the next block's number.
   * @param {number} first
   */
  async transactions(first) {
    const FAIL_IF_NOT_READY = 1;
    const range = { 1: { 3: { 1: first } }, 2: { 3: { 1: 2 ** 50 } }, 3: FAIL_IF_NOT_READY };
    const request = this.#signed(encode({ 1: this.#header(DELIVER_SEEK_INFO).header, 2: range }));
    const answers = await this.#call("protos.Deliver/Deliver", request);
    const blocks = answers.flatMap((answer) => all(answer, 2));
    return { transactions: blocks.flatMap(transactionsOf), next: first + blocks.length };
  }

  close() {
    this.#session?.destroy();
  }

  /**
   * @param {string} chaincode
   * @param {string[]} args
   */
  #propose(chaincode, args) {
    const { id, header } = this.#header(ENDORSER_TRANSACTION, { 2: { 2: chaincode } });
    const invocation = { 1: { 2: { 2: chaincode }, 3: { 1: args } } };
    return { id, proposal: this.#signed(encode({ 1: header, 2: { 1: invocation } })) };
  }

  /**
   * @param {number} type
   * @param {import("./protobuf.js").Fields} [extension]
   */
  #header(type, extension) {
    const [nonce, time] = [randomBytes(24), { 1: Math.floor(Date.now() / 1000) }];
    const id = sha256(nonce, this.identity).toString("hex");
    const channelHeader = { 1: type, 3: time, 4: CHANNEL, 5: id, 7: extension, 8: this.tlsHash };
    return { id, header: { 1: channelHeader, 2: { 1: this.identity, 2: nonce } } };
  }

  /** @param {Buffer} bytes */
  #signed(bytes) {
    const isEcdsa = this.key.asymmetricKeyType === "ec";
    for (;;) {
      const signature = sign(isEcdsa ? "sha256" : null, bytes, this.key);
      if (!isEcdsa || BigInt(`0x${signature.toString("hex", signature[3] + 6)}`) <= HALF_ORDER)
        return encode({ 1: bytes, 2: signature });
    }
  }

  /**
   * A call of gRPC. Returns all its answers.
   * @param {string} method
   * @param {Buffer | import("./protobuf.js").Fields} request
   */
  async #call(method, request) {
    if (!this.#session || this.#session.destroyed || this.#session.closed) {
      // Each call on it fails with the same error.
      this.#session = connect(`https://${this.peer.address}`, this.tls).on("error", () => {});
    }
    const message = Buffer.isBuffer(request) ? request : encode(request);
    const prefix = Buffer.alloc(5);
    prefix.writeUInt32BE(message.length, 1);
    const headers = {
      ":method": "POST",
      ":path": `/${method}`,
      "content-type": "application/grpc",
    };
    const stream = this.#session.request(headers).end(Buffer.concat([prefix, message]));
    /** @type {import("node:http2").IncomingHttpHeaders} */
    let status = {};
    stream.on("response", (it) => (status = it)).on("trailers", (it) => (status = it));
    const body = Buffer.concat(await stream.toArray());
    if (status["grpc-status"] !== "0") {
      const details = Buffer.from(`${status["grpc-status-details-bin"] ?? ""}`, "base64");
      const causes = all(details, 3).map((detail) => at(detail, 2, 3));
      throw new Error([`${method}: ${status["grpc-message"]}`, ...causes].join("\n"));
    }
    const answers = [];
    for (let rest = body; rest.length > 0; rest = rest.subarray(5 + rest.readUInt32BE(1))) {
      answers.push(rest.subarray(5, 5 + rest.readUInt32BE(1)));
    }
    return answers;
  }
}

/**
 * @param {Buffer} block
 * @returns {Transaction[]}
 */
function transactionsOf(block) {
  const verdicts = all(at(block, 3), 1)[2];
  return all(at(block, 2), 1).flatMap((envelope, position) => {
    const [channelHeader, signatureHeader] = [1, 2].map((field) => at(envelope, 1, 1, field));
    if (at(channelHeader, 1) !== ENDORSER_TRANSACTION) return [];
    const action = at(envelope, 1, 2, 1, 2);
    const invocation = at(action, 1, 1, 1);
    return {
      block: Number(at(block, 1, 1)),
      id: `${at(channelHeader, 5)}`,
      verdict: verdicts[position],
      sender: `${at(signatureHeader, 1, 1)}`,
      endorsers: all(at(action, 2), 2).map((endorsement) => `${at(endorsement, 1, 1)}`),
      chaincode: `${at(invocation, 2, 2)}`,
      args: all(at(invocation, 3), 1).map(String),
      event: `${at(action, 2, 1, 2, 2, 4)}`,
    };
  });
}
