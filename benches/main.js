// Run by scripts/bench. Prints the tables of docs/performance.md, or the parts named: engine, scaling, page and memory.
// The page has three of its own: curves, dragging and rest.

import { cpus } from "node:os";
import { launchChromium } from "../scripts/browsers.js";
import { measureEngine } from "./engine.js";
import { AT_REST, withApp } from "./harness.js";
import { measureMemory, pageParts } from "./page.js";
import { measureScaling } from "./scaling.js";

const named = process.argv.slice(2);
const isWanted = (/** @type {string} */ part) => named.length === 0 || named.includes(part);
const browser = await launchChromium();
try {
  console.log(
    `${cpus().length} cores of ${cpus()[0].model}; Chromium ${browser.version()}, headless, without a GPU.\n`,
  );
  if (isWanted("engine")) await withApp(browser, AT_REST, measureEngine);
  if (isWanted("scaling")) await measureScaling(browser);
  for (const [part, measure] of Object.entries(pageParts))
    if (isWanted("page") || isWanted(part)) await measure(browser);
  if (isWanted("memory")) await measureMemory(browser);
} finally {
  await browser.close();
}
