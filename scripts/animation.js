// Takes docs/screenshot.png from the app in dist/.

import { pathToFileURL } from "node:url";
import { launchChromium } from "./browsers.js";

const STEPS = 26;

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
await page.goto(`${pathToFileURL("dist/index.html")}#model=bus&load=0.7&stations=8&capacity=8&seed=4&autoplay=false`);
for (let step = 0; step < STEPS; step++) await page.getByRole("button", { name: "Step" }).click();
await page.mouse.move(0, 0);
await page.locator("[data-precision=final]").waitFor({ timeout: 120_000 });
await page.screenshot({ path: "docs/screenshot.png" });
await browser.close();
