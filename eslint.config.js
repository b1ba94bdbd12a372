import js from "@eslint/js";
import globals from "globals";

const bundled = {
  VERSION: "readonly",
  STYLES: "readonly",
  MARKUP: "readonly",
  WASM_XZ_BASE64: "readonly",
  xz: "readonly",
  wasm_bindgen: "readonly",
};

/** What www/element.js uses of the scripts that are bundled before it. */
const shared = ["adoptStyles", "asText", "breathe", "build", "connected", "failure", "run", "scriptUrl", "started"];

/** @type {import("eslint").Linter.Config[]} */
export default [
  { ignores: ["dist", "target", ".tools"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["www/**"],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, ...bundled, LanLab: "readonly" } },
  },
  {
    files: ["www/element.js"],
    languageOptions: { globals: Object.fromEntries(shared.map((name) => [name, "readonly"])) },
  },
  // These run in Node, and hand functions to a page.
  {
    files: ["scripts/**", "benches/**", "tests/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser, LanLab: "readonly" } },
  },
];
