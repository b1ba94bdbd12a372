import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, posix } from "node:path";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/**
 * A plain web host for one folder. It is not yet listening.
 * @param {string} folder
 * @returns {import("node:http").Server}
 */
export function folderServer(folder) {
  return createServer(async (request, response) => {
    try {
      // An absolute path cannot climb out of the folder once it is normalized.
      const path = posix.normalize(decodeURIComponent(new URL(request.url ?? "/", "http://localhost").pathname));
      const file = join(folder, path.endsWith("/") ? `${path}index.html` : path);
      const body = await readFile(file);
      response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "text/plain", "cache-control": "no-cache" });
      response.end(body);
    } catch {
      response.writeHead(404).end("Not found");
    }
  });
}
