// Camunda 7's REST API knows no tokens, so installations put a gateway before it.
import { createServer, request as httpRequest } from "node:http";
import { listen } from "./relay.js";

/** Lets requests with a valid bearer token through to an engine. */
export class Gateway {
  url = "";
  /** @type {Set<string>} The tokens that it has let through. */
  admitted = new Set();
  /** @type {string[]} Of the requests that it has let through. */
  paths = [];
  /** How many requests it has turned away. */
  refusals = 0;

  /**
   * @param {import("./host.js").Engine} engine
   * @param {(token: string) => boolean | Promise<boolean>} [isValid] Without it, no token is needed.
   */
  static async before(engine, isValid) {
    const gateway = new Gateway();
    const server = createServer(async (incoming, outgoing) => {
      const { authorization = "", ...headers } = incoming.headers;
      const [, token] = /^Bearer (.+)$/.exec(authorization) ?? [];
      if (isValid && !(token && (await isValid(token)))) {
        gateway.refusals++;
        const body = { type: "Unauthorized", message: `${token} is not valid` };
        return void outgoing.writeHead(401).end(JSON.stringify(body));
      }
      gateway.admitted.add(token);
      const { method, url: path = "" } = incoming;
      gateway.paths.push(path);
      const onward = httpRequest({ host: "127.0.0.1", port: engine.port, method, path, headers });
      onward.on("error", () => outgoing.destroy());
      onward.on("response", (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers)),
      );
      incoming.pipe(onward);
    }).unref();
    gateway.url = `http://127.0.0.1:${await listen(server)}${engine.path}`;
    return gateway;
  }
}

/**
 * Starts a certified OAuth 2 server whose clients use the client credentials grant.
 * @param {{ client_id: string, client_secret: string, token_endpoint_auth_method: string }[]} clients
 */
export async function startTokenServer(clients) {
  // Slow to load, and few tests need it.
  const { default: Provider } = await import("oidc-provider");
  const server = createServer().unref();
  const issuer = `http://127.0.0.1:${await listen(server)}`;
  const tokens = {
    url: `${issuer}/token`,
    /** Of the tokens that are issued from now on. */
    lifeSeconds: 3600,
    /** @type {string[]} */
    issued: [],
    /** @param {string} token */
    isValid: async (token) => (await provider.ClientCredentials.find(token))?.scope === "engine",
    /** @param {string} token */
    revoke: async (token) => (await provider.ClientCredentials.find(token))?.destroy(),
  };
  const grant = { grant_types: ["client_credentials"], response_types: [], redirect_uris: [] };
  const provider = new Provider(issuer, {
    clients: clients.map((client) => ({ ...client, ...grant })),
    scopes: ["engine"],
    features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
    ttl: { ClientCredentials: () => tokens.lifeSeconds },
    clockTolerance: 0,
  });
  provider.on("grant.success", (/** @type {any} */ { body }) => {
    tokens.issued.push(body.access_token);
  });
  server.on("request", provider.callback());
  return tokens;
}
