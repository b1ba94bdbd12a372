// Starts the WebAssembly module, and runs scenarios on it for the global LanLab.
/* exported scriptUrl, run */

/** Empty where the script is inline. */
const scriptUrl = document.currentScript instanceof HTMLScriptElement ? document.currentScript.src : "";

/** @type {Set<LanLabElement>} */
const connected = new Set();

/** Why nothing can run, once that is so. @type {string | undefined} */
let failure;

/** @param {string} message */
function failEverywhere(message) {
  failure ??= message;
  for (const element of connected) element.connectedCallback();
}

async function start() {
  try {
    const packed = atob(WASM_XZ_BASE64);
    const bytes = new Uint8Array(packed.length);
    for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
    const unpacked = new xz["xz-decompress"].XzReadableStream(new Blob([bytes]).stream());
    await wasm_bindgen({ module_or_path: await new Response(unpacked).arrayBuffer() });
    wasm_bindgen.onPanic((cause) =>
      failEverywhere(`lanlab has stopped after an internal error. Reload the page to go on. The cause: ${cause}`),
    );
  } catch (error) {
    failEverywhere(
      "lanlab cannot start because WebAssembly is blocked or missing here. If this site has a content security " +
        `policy, its script-src needs 'wasm-unsafe-eval'. The browser said: ${error}`,
    );
  }
}

const started = start();

/**
 * @param {import("./lanlab").Settings} settings
 * @returns {string}
 */
function asText(settings) {
  if (typeof settings === "string") return settings;
  return Object.entries(settings)
    .map(([key, value]) => `${encodeURIComponent(key)}=${encodeURIComponent(value ?? "")}`)
    .join("&");
}

/**
 * Lets the page handle its events. Unlike a timer, a message is not slowed down in a background tab.
 * @returns {Promise<void>}
 */
function breathe() {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** @type {import("./lanlab").LanLab["run"]} */
async function run(scenario, { trace, signal, onProgress } = {}) {
  await started;
  if (failure) throw new Error(failure);
  const bytes = trace === undefined ? undefined : new Uint8Array(await new Blob([trace]).arrayBuffer());
  const job = new wasm_bindgen.Job(asText(scenario), bytes);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const report = job.advance();
      if (report) return JSON.parse(report);
      onProgress?.(job.progress());
      await breathe();
    }
  } finally {
    if (!failure) job.free();
  }
}
