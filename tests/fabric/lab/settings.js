// The configuration files of Fabric's programs. They read YAML, and so JSON.
import { join } from "node:path";

/** @typedef {import("./members.js").Peer} Peer */
/** @typedef {import("./members.js").Orderer} Orderer */

export const CHANNEL = "process";

/** @param {number} port */
export const loopback = (port) => `127.0.0.1:${port}`;

/** As in Fabric's sample configuration. */
const KEEPALIVE = { interval: "60s", timeout: "20s" };
const SOFTWARE_KEYS = { Default: "SW", SW: { Hash: "SHA2", Security: 256 } };

/**
 * For `cryptogen`.
 * @param {Orderer} orderer
 * @param {Peer[]} peers
 */
export function authorities(orderer, peers) {
  /** @param {Orderer | Peer} member */
  const authority = ({ name, domain }) => ({
    Name: name,
    Domain: domain,
    EnableNodeOUs: true,
    Specs: [{ Hostname: "node", SANS: ["127.0.0.1"] }],
  });
  return {
    OrdererOrgs: [authority(orderer)],
    PeerOrgs: peers.map((peer) => ({
      ...authority(peer),
      Users: { Count: 1, PublicKeyAlgorithm: peer.options.clientKeys ?? "ecdsa" },
    })),
  };
}

/**
 * For `configtxgen`: a channel with Fabric's default policies.
 * @param {Orderer} orderer
 * @param {Peer[]} peers
 * @param {number} blockMs How long the orderer collects transactions for a block.
 */
export function channel(orderer, peers, blockMs) {
  /** @param {string} Rule */
  const implicit = (Rule) => ({ Type: "ImplicitMeta", Rule });
  const Policies = {
    Readers: implicit("ANY Readers"),
    Writers: implicit("ANY Writers"),
    Admins: implicit("MAJORITY Admins"),
  };
  /** @param {Orderer | Peer} member */
  const organisation = ({ msp, home }) => {
    /** @param {string} role */
    const signedBy = (role) => ({ Type: "Signature", Rule: `OR('${msp}.${role}')` });
    return {
      Name: msp,
      ID: msp,
      MSPDir: join(home, "msp"),
      Policies: {
        Readers: signedBy("member"),
        Writers: signedBy("member"),
        Admins: signedBy("admin"),
        Endorsement: signedBy("peer"),
      },
    };
  };
  const consenter = {
    Host: "127.0.0.1",
    Port: orderer.ports.service,
    ClientTLSCert: orderer.tls.certificate,
    ServerTLSCert: orderer.tls.certificate,
  };
  const profile = {
    Capabilities: { V3_0: true },
    Policies,
    Orderer: {
      OrdererType: "etcdraft",
      EtcdRaft: { Consenters: [consenter], Options: { TickInterval: "100ms" } },
      BatchTimeout: `${blockMs}ms`,
      BatchSize: { MaxMessageCount: 500, AbsoluteMaxBytes: "1 MB", PreferredMaxBytes: "1 MB" },
      Organizations: [{ ...organisation(orderer), OrdererEndpoints: [orderer.address] }],
      Capabilities: { V2_0: true },
      Policies: { ...Policies, BlockValidation: implicit("ANY Writers") },
    },
    Application: {
      Organizations: peers.map((peer) => ({
        ...organisation(peer),
        AnchorPeers: [{ Host: "127.0.0.1", Port: peer.ports.service }],
      })),
      Capabilities: { V2_5: true },
      Policies: {
        ...Policies,
        Endorsement: implicit("MAJORITY Endorsement"),
        LifecycleEndorsement: implicit("MAJORITY Endorsement"),
      },
    },
  };
  return { Profiles: { [CHANNEL]: profile } };
}

/**
 * `orderer.yaml`
 * @param {Orderer} orderer
 */
export function ordererSettings({ ports, tls, msp, node, folder }) {
  const TLS = {
    Enabled: true,
    PrivateKey: tls.key,
    Certificate: tls.certificate,
    RootCAs: [tls.authority],
  };
  return {
    General: {
      ListenAddress: "127.0.0.1",
      ListenPort: ports.service,
      TLS,
      Cluster: { ClientCertificate: tls.certificate, ClientPrivateKey: tls.key },
      LocalMSPDir: join(node, "msp"),
      LocalMSPID: msp,
      BCCSP: SOFTWARE_KEYS,
    },
    FileLedger: { Location: join(folder, "ledger") },
    Consensus: { WALDir: join(folder, "wal"), SnapDir: join(folder, "snapshots") },
    Operations: { ListenAddress: loopback(0) },
    Metrics: { Provider: "disabled" },
    Admin: {
      ListenAddress: loopback(ports.other),
      TLS: { ...TLS, ClientAuthRequired: true, ClientRootCAs: [tls.authority] },
    },
    ChannelParticipation: { Enabled: true, MaxRequestBodySize: "1 MB" },
  };
}

/**
 * `core.yaml`. It has no `vm`, so the peer never looks for Docker.
 * @param {Peer} peer
 */
export function peerSettings({ address, ports, tls, msp, node, folder, domain, options }) {
  return {
    peer: {
      id: domain,
      listenAddress: address,
      address,
      chaincodeListenAddress: loopback(ports.other),
      localMspId: msp,
      localMspType: "bccsp",
      mspConfigPath: join(node, "msp"),
      fileSystemPath: join(folder, "ledger"),
      BCCSP: SOFTWARE_KEYS,
      tls: {
        enabled: true,
        cert: { file: tls.certificate },
        key: { file: tls.key },
        rootcert: { file: tls.authority },
        clientAuthRequired: options.wantsClientCertificates ?? false,
        clientRootCAs: { files: [tls.authority] },
      },
      keepalive: { minInterval: "60s", client: KEEPALIVE, deliveryClient: KEEPALIVE },
      gateway: { enabled: true },
      discovery: { enabled: true, authCacheEnabled: true, authCacheMaxSize: 1000 },
      // Peers find each other, and the orderer, again within seconds of a restart.
      gossip: {
        externalEndpoint: address,
        orgLeader: true,
        useLeaderElection: false,
        state: { enabled: false },
        aliveTimeInterval: "2s",
        aliveExpirationTimeout: "25s",
        reconnectInterval: "1s",
        requestStateInfoInterval: "1s",
        publishStateInfoInterval: "1s",
      },
      deliveryclient: { blockGossipEnabled: false, reConnectBackoffThreshold: "1s" },
      client: { connTimeout: "30s" },
      authentication: { timewindow: "15m" },
      handlers: {
        authFilters: ["DefaultAuth", "ExpirationCheck", "TimeWindowCheck"].map((name) => ({
          name,
        })),
        decorators: [{ name: "DefaultDecorator" }],
        endorsers: { escc: { name: "DefaultEndorsement" } },
        validators: { vscc: { name: "DefaultValidation" } },
      },
    },
    chaincode: {
      externalBuilders: [{ name: "ccaas", path: join(import.meta.dirname, "builder") }],
      installTimeout: "300s",
      startuptimeout: "300s",
      executetimeout: "30s",
      system: { _lifecycle: "enable", cscc: "enable", qscc: "enable" },
    },
    ledger: {
      state: { stateDatabase: "goleveldb" },
      snapshots: { rootDir: join(folder, "snapshots") },
    },
    operations: { listenAddress: loopback(0) },
    metrics: { provider: "disabled" },
  };
}
