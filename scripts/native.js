import { execFileSync } from "node:child_process";

/**
 * Runs the release build of the command line and parses its JSON.
 * @param {string} words
 * @returns {any}
 */
export function lanlab(words) {
  const printed = execFileSync("target/release/lanlab", [...words.split(" "), "--json"], {
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });
  return JSON.parse(printed.toString());
}
