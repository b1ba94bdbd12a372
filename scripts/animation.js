// Makes docs/collision.png, an animated PNG of a staged collision, from the app in dist/.

import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import UPNG from "upng-js";
import { launchChromium } from "./browsers.js";

const LINK = "model=bus&stations=2&load=0&sends=1@0;2@6us&picks=1:0;2:1&seed=1&projector=true&theme=light";
const [WIDTH, HEIGHT, COLOURS] = [1024, 768, 128];
/** Milliseconds for a frame, and for the last. */
const [PACE, HOLD] = [450, 3000];

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: WIDTH, height: HEIGHT } });
await page.goto(`${pathToFileURL("dist/index.html")}#${LINK}`);
await page.locator("[data-precision=final]").waitFor({ timeout: 120_000 });

/**
 * @param {string} key
 * @returns {Promise<number>} The stage's time afterwards.
 */
async function press(key) {
  await page.keyboard.press(key);
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  return parseFloat((await page.locator(".clock").innerText()).slice("t = ".length));
}

// Skipping to the collision fits the diagram to it, and stepping back keeps that fit.
const end = await press("n");
while ((await press("b")) > 0);
/** @type {ArrayBuffer[]} */
const frames = [];
for (let time = 0; time < end;) {
  time = await press("s");
  frames.push(UPNG.toRGBA8(UPNG.decode(new Uint8Array(await page.screenshot()).buffer))[0]);
}
await browser.close();
const delays = frames.map((_, index) => (index + 1 < frames.length ? PACE : HOLD));
writeFileSync("docs/collision.png", Buffer.from(UPNG.encode(frames, WIDTH, HEIGHT, COLOURS, delays)));
