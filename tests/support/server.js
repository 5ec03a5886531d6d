import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  ".bpmn": "application/xml",
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
  ".woff2": "font/woff2",
};

/**
 * Serves a folder on loopback as a plain file server would. It sits under a sub-path, so that an
 * absolute address in the page fails.
 * @param {string} folder
 * @param {{ prefix?: string, headers?: Record<string, string> }} [options]
 */
export async function serve(folder, { prefix = "/some/where/", headers = {} } = {}) {
  /** @type {{ path: string, status: number }[]} */
  const requests = [];
  const server = createServer(async (request, response) => {
    // Parsing resolves `..`, so the path cannot leave the folder.
    const path = new URL(request.url ?? "/", "http://localhost").pathname;
    const file = join(folder, path.slice(prefix.length), path.endsWith("/") ? "index.html" : "");
    const body = path.startsWith(prefix) ? await readFile(file).catch(() => undefined) : undefined;
    const status = body ? 200 : 404;
    const type = MEDIA_TYPES[extname(file)] ?? "application/octet-stream";
    requests.push({ path, status });
    response.writeHead(status, { "content-type": type, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${port}${prefix}`,
    requests,
    async close() {
      server.closeAllConnections();
      await new Promise((closed) => server.close(closed));
    },
  };
}
