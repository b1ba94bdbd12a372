// Starts the WebAssembly module, and defines <lan-lab> and the global LanLab. scripts/bundle.js wraps this file,
// with the constants that www/bundle.d.ts declares, into the one classic script lanlab.js.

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
    const packed = atob(WASM_GZIP_BASE64);
    const bytes = new Uint8Array(packed.length);
    for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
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

// An adopted sheet, unlike a <style> element, is allowed by a strict content security policy.
const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLES);
const template = document.createElement("template");
template.innerHTML = MARKUP;

class LanLabElement extends HTMLElement {
  #shadow = this.attachShadow({ mode: "open" });
  #attributes = new MutationObserver((changes) => this.#follow(changes));
  /** @type {wasm_bindgen.Mounted | undefined} */
  #mounted;
  /** What it showed when it was last removed, so that moving it within a page loses nothing. */
  #left = "";

  async connectedCallback() {
    this.#shadow.adoptedStyleSheets = [sheet];
    connected.add(this);
    await started;
    if (failure) this.#showFailure(failure);
    else if (this.isConnected && !this.#mounted) this.#mount();
  }

  disconnectedCallback() {
    connected.delete(this);
    this.#attributes.disconnect();
    if (this.#mounted && !failure) {
      this.#left = this.#mounted.scenario();
      this.#mounted.free();
    }
    this.#mounted = undefined;
    this.#shadow.replaceChildren();
  }

  /** @param {string} message */
  #showFailure(message) {
    const notice = Object.assign(document.createElement("p"), { className: "failure", textContent: message });
    notice.setAttribute("role", "alert");
    this.#shadow.replaceChildren(notice);
  }

  #mount() {
    this.#shadow.replaceChildren(template.content.cloneNode(true));
    const root = /** @type {HTMLElement} */ (this.#shadow.firstElementChild);
    if (this.hasAttribute("app")) {
      document.body.style.margin = "0";
      Object.assign(root.querySelector(".brand") ?? {}, { role: "heading", ariaLevel: "1" });
    }
    this.#mounted = new wasm_bindgen.Mounted(this, root, this.#settingsOf(this.getAttributeNames()), scriptUrl);
    if (this.#left && !this.hasAttribute("lab")) this.#quietly(() => this.#mounted?.change(this.#left, false));
    this.#attributes.observe(this, { attributes: true });
    this.#acceptFiles(root);
  }

  /** @param {string[]} names */
  #settingsOf(names) {
    const value = (/** @type {string} */ name) =>
      name === "autoplay" && this.getAttribute(name) === "" ? "true" : this.getAttribute(name);
    // HTML has a slot attribute too, for use inside other components. Ours starts with a digit.
    const isOurs = (/** @type {string} */ name) =>
      wasm_bindgen.isOurAttribute(name) && !(name === "slot" && /^\D/.test(this.slot));
    return asText(Object.fromEntries(names.filter(isOurs).map((name) => [name, value(name)])));
  }

  /** @param {MutationRecord[]} changes */
  #follow(changes) {
    if (failure) return;
    const settings = this.#settingsOf(changes.map((change) => change.attributeName ?? ""));
    if (settings) this.#quietly(() => this.#mounted?.change(settings, true));
  }

  /**
   * For calls whose faults the element shows by itself, and that have no caller to throw to.
   * @param {() => unknown} deed
   */
  async #quietly(deed) {
    try {
      await deed();
    } catch {
      // Already on show.
    }
  }

  /** @param {HTMLElement} root */
  #acceptFiles(root) {
    const picker = /** @type {HTMLInputElement} */ (root.querySelector("input[type=file]"));
    /** @param {FileList | null | undefined} files */
    const openFirst = (files) => files?.[0] && this.#quietly(() => this.open(files[0]));
    picker.onchange = () => {
      openFirst(picker.files);
      picker.value = "";
    };
    root.ondragover =
      root.ondragleave =
      root.ondrop =
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          root.toggleAttribute("data-dropping", event.type === "dragover");
          if (event.type === "drop") openFirst(event.dataTransfer.files);
        };
  }

  async #running() {
    await started;
    if (failure) throw new Error(failure);
    if (this.isConnected && !this.#mounted) this.#mount();
    if (!this.#mounted) throw new Error("this <lan-lab> is not in a page");
    return this.#mounted;
  }

  get ready() {
    return this.#running().then(() => undefined);
  }

  get scenario() {
    return failure ? undefined : this.#mounted?.scenario();
  }

  /** @returns {import("./lanlab").Report | undefined} */
  get report() {
    return this.#mounted && !failure ? JSON.parse(this.#mounted.report()) : undefined;
  }

  /** @param {import("./lanlab").Settings} settings */
  async set(settings) {
    (await this.#running()).change(asText(settings), false);
  }

  /** @param {File} file */
  async open(file) {
    (await this.#running()).checkSize(file.size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    (await this.#running()).openFile(file.name, bytes);
  }

  async play() {
    (await this.#running()).transport("play");
  }

  async pause() {
    (await this.#running()).transport("pause");
  }

  async step() {
    (await this.#running()).transport("step");
  }

  async restart() {
    (await this.#running()).transport("restart");
  }
}

window.LanLab = Object.freeze({ version: VERSION, run });
customElements.define("lan-lab", LanLabElement);
