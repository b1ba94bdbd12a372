// What harness.js adds to the page.

interface Window {
  wasmMemory: WebAssembly.Memory;
  /** Milliseconds since navigation began. */
  firstFrame: number;
  inLab(selector: string): HTMLInputElement;
  slide(key: string, position: number): void;
}
