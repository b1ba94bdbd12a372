// The last step of a build: turns the wasm and glue in a folder into lanlab.js, one classic script, and lanlab.html, one file.

import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipAsync } from "@gfx/zopfli";

const staging = process.argv[2] ?? process.env.TRUNK_STAGING_DIR;
if (!staging) throw new Error("scripts/build and Trunk run this script");

const wasm = join(staging, "lanlab-web_bg.wasm");
const glue = join(staging, "lanlab-web.js");
/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");
/** @param {string} text */
const unindented = (text) => text.replace(/^\s+/gm, "");

/** @param {string} script */
const withoutDocs = (script) => script.replace(/^\/\*\*[^]*?\*\/\n|^\/\/.*\n/gm, "");

const features = ["bulk-memory", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"];
const optimizer = ["node_modules/binaryen/bin/wasm-opt", "-Oz", ...features.map((feature) => `--enable-${feature}`)];
execFileSync(process.execPath, [...optimizer, wasm, "-o", wasm], { stdio: "inherit" });

const version = read("Cargo.toml").match(/^version = "(.*)"/m)?.[1];
const constants = {
  VERSION: version,
  STYLES: unindented(read("www/lanlab.css").replace(/\/\*[^]*?\*\//g, "")),
  MARKUP: unindented(read("www/element.html")),
  // Packed before it is encoded, since base64 hides from a server's gzip what there is to pack.
  WASM_GZIP_BASE64: Buffer.from(await gzipAsync(readFileSync(wasm), { numiterations: 5 })).toString("base64"),
};
const script = [
  `/*! lanlab ${version}, MIT licence */`,
  `(() => {\n"use strict";\nif (customElements.get("lan-lab")) return;`,
  ...Object.entries(constants).map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`),
  // The glue works out its own address in order to fetch the wasm, which it never does here, and throws where there is none.
  withoutDocs(unindented(read(glue))).replace(/^script_src = .*$/m, ""),
  withoutDocs(unindented(read("www/loader.js"))),
  "})();\n",
]
  .join("\n")
  // Plain ASCII reads the same whatever encoding a host page declares.
  .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

const tag = '<script src="lanlab.js"></script>';
const page = read(join(staging, "index.html"));
if (!page.includes(tag) || /<\/script|<!--/i.test(script))
  throw new Error("the script cannot be inlined into index.html");
writeFileSync(join(staging, "lanlab.js"), script);
writeFileSync(
  join(staging, "lanlab.html"),
  page.replace(tag, () => `<script>${script}</script>`),
);
for (const path of [wasm, glue]) rmSync(path);
