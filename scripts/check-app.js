// Run by scripts/check-install: fails unless the app in dist/ starts and shows a result.

import { pathToFileURL } from "node:url";
import { launchChromium } from "./browsers.js";

const browser = await launchChromium();
try {
  for (const file of ["dist/index.html", "dist/lanlab.html"]) {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(file).href);
    await page.locator("[data-metric=delay]", { hasText: "±" }).waitFor();
    await page.close();
  }
} finally {
  await browser.close();
}
