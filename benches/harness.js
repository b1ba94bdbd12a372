// Opens the built app in Chromium for measuring.

import { pathToFileURL } from "node:url";

/** The settings of an app that does nothing by itself. */
export const AT_REST = "load=0&panels=stage&autoplay=false";

/** Runs in the page before lanlab does: keeps hold of the wasm memory and notes the first frame of the stage. */
function instrument() {
  const instantiate = WebAssembly.instantiate;
  Object.assign(WebAssembly, {
    /** @param {WebAssembly.Module} module @param {WebAssembly.Imports} imports */
    async instantiate(module, imports) {
      const made = await instantiate(module, imports);
      // The unpacker's own wasm is made from bytes, and comes back in a pair.
      if (made.exports) window.wasmMemory = /** @type {WebAssembly.Memory} */ (made.exports.memory);
      return made;
    },
  });
  const watch = () => {
    if (document.querySelector("lan-lab")?.shadowRoot?.querySelector(".clock")?.textContent)
      window.firstFrame = performance.now();
    else requestAnimationFrame(watch);
  };
  watch();
  window.inLab = (selector) =>
    /** @type {HTMLInputElement} */ (document.querySelector("lan-lab")?.shadowRoot?.querySelector(selector));
  window.slide = (key, position) => {
    const slider = window.inLab(`[data-action=slide][data-argument=${key}]`);
    slider.value = String(position);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };
}

/**
 * @template Result
 * @param {import("playwright-core").Browser} browser
 * @param {string} fragment
 * @param {(page: import("playwright-core").Page, session: import("playwright-core").CDPSession) => Promise<Result>} measure
 * @param {{ hasWorkers?: boolean }} options
 * @returns {Promise<Result>}
 */
export async function withApp(browser, fragment, measure, { hasWorkers = true } = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.addInitScript(instrument);
  if (!hasWorkers) await page.addInitScript("delete window.Worker");
  await page.goto(`${pathToFileURL("dist/index.html")}#${fragment}`);
  await page.waitForFunction(() => window.firstFrame);
  try {
    return await measure(page, await page.context().newCDPSession(page));
  } finally {
    await page.close();
  }
}
