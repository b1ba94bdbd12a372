// What scripts/bundle.js puts in scope around loader.js. The classes are those of src/web/api.rs.

declare const VERSION: string;
declare const STYLES: string;
declare const MARKUP: string;
declare const WASM_GZIP_BASE64: string;

declare function wasm_bindgen(options: { module_or_path: ArrayBuffer }): Promise<unknown>;

declare namespace wasm_bindgen {
  function onPanic(tell: (cause: string) => void): void;
  function isOurAttribute(name: string): boolean;

  class Job {
    constructor(scenario: string, trace?: Uint8Array);
    advance(): string | undefined;
    progress(): number;
    free(): void;
  }

  class Mounted {
    constructor(host: HTMLElement, root: HTMLElement, settings: string, scriptUrl: string);
    change(settings: string, showsFault: boolean): void;
    checkSize(bytes: number): void;
    openFile(name: string, bytes: Uint8Array): void;
    transport(action: "play" | "pause" | "step" | "restart"): void;
    scenario(): string;
    report(): string;
    free(): void;
  }
}
