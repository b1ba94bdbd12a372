// Run by scripts/start: serves dist/ to this machine alone, and opens it in a browser if there is a screen.

import { spawn } from "node:child_process";
import { folderServer } from "./folder-server.js";

const port = Number(process.argv[2]);
if (!Number.isInteger(port) || port < 1 || port > 65535) {
  console.error(`error: the port must be a whole number from 1 to 65535, not ${process.argv[2]}`);
  process.exit(2);
}

const address = `http://127.0.0.1:${port}`;
const server = folderServer("dist");
server.on("error", (error) => {
  console.error(`error: cannot serve at ${address}: ${error.message}. Give another port, as in --port 9000`);
  process.exit(1);
});
server.listen(port, "127.0.0.1", () => {
  console.error(`==> Serving lanlab at ${address}. Stop it with Ctrl-C`);
  const isMac = process.platform === "darwin";
  if (isMac || process.env.DISPLAY || process.env.WAYLAND_DISPLAY) {
    // Without an opener, the address above is enough.
    spawn(isMac ? "open" : "xdg-open", [address], { stdio: "ignore" }).on("error", () => {});
  }
});
