// Run by scripts/bench. Prints the tables of docs/performance.md, or the parts named: engine, page, memory.

import { cpus } from "node:os";
import { launchChromium } from "../scripts/browsers.js";
import { measureEngine } from "./engine.js";
import { withApp } from "./harness.js";
import { measureMemory, measurePage } from "./page.js";

const named = process.argv.slice(2);
const isWanted = (/** @type {string} */ part) => named.length === 0 || named.includes(part);
const browser = await launchChromium();
try {
  console.log(
    `${cpus().length} cores of ${cpus()[0].model}; Chromium ${browser.version()}, headless, without a GPU.\n`,
  );
  if (isWanted("engine")) await withApp(browser, "load=0&panels=stage&autoplay=false", measureEngine);
  if (isWanted("page")) await measurePage(browser);
  if (isWanted("memory")) await measureMemory(browser);
} finally {
  await browser.close();
}
