// Finds and starts the installed browsers, for the tests, the benchmark and the screenshots.

import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { chromium } from "playwright-core";

/**
 * @param {string} setting The environment variable that can name the program instead.
 * @param {string[]} names Commands on the PATH, or whole paths.
 * @returns {string}
 */
export function findProgram(setting, names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const places = names.flatMap((name) => (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))));
  const path = process.env[setting] || places.find(existsSync);
  if (!path) throw new Error(`${names[0]} is not on the PATH: install it, or set ${setting}`);
  return path;
}

/** @returns {Promise<import("playwright-core").Browser>} */
export function launchChromium() {
  return chromium.launch({
    executablePath: findProgram("CHROMIUM", [
      "chromium",
      "chromium-browser",
      "google-chrome",
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    ]),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}
