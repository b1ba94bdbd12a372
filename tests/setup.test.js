// scripts/setup on systems that it must not harm. Every command that could is replaced by one that only notes its call.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

function setUp(t, step, { system, user = 1000, rust = "1.95.0", node = "22.13.0" }) {
  const checkout = mkdtempSync(join(tmpdir(), "lanlab-setup-"));
  t.after(() => rmSync(checkout, { recursive: true }));
  const [bin, calls] = [join(checkout, "bin"), join(checkout, "calls")];
  mkdirSync(bin);
  for (const file of ["scripts/setup", "Cargo.toml", "package-lock.json"]) cpSync(file, join(checkout, file));
  const [id, version] = system.split(" ");
  writeFileSync(join(checkout, "os-release"), `ID=${id}\nVERSION_ID="${version}"\n`);
  const fake = (path, body) => writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  const noted = `echo "$(basename "$0") $*" >>"${calls}"`;
  for (const name of ["sudo", "apt-get", "cargo", "npm"]) fake(join(bin, name), noted);
  fake(join(checkout, "scripts/unpack-debian-rust"), noted);
  fake(join(bin, "rustup"), "echo 'rustup: the download failed' >&2; exit 1");
  fake(join(bin, "rustc"), `if [ "$1" = --version ]; then echo "rustc ${rust} (x)"; else echo /no/sysroot; fi`);
  fake(join(bin, "node"), `echo v${node}`);
  fake(join(bin, "id"), `echo ${user}`);
  const { status, stderr } = spawnSync("bash", ["-c", `source scripts/setup; ${step}`], {
    cwd: checkout,
    env: { HOME: checkout, PATH: `${bin}:/usr/bin:/bin`, LANLAB_OS_RELEASE: join(checkout, "os-release") },
    encoding: "utf8",
  });
  return { status, stderr, calls: existsSync(calls) ? readFileSync(calls, "utf8").trim().split("\n") : [] };
}

test("when rustup fails, its error shows, and only Debian 12 falls back, into the checkout", (t) => {
  for (const system of ["ubuntu 24.04", "fedora 43", "debian 13"]) {
    const { status, stderr, calls } = setUp(t, "need_wasm_target", { system, user: 0 });
    assert.deepEqual([status, calls], [1, []], system);
    assert.match(stderr, /the download failed[^]*rustup target add wasm32-unknown-unknown/);
  }
  const { status, calls } = setUp(t, "need_wasm_target", { system: "debian 12" });
  assert.equal(status, 0);
  assert.match(calls.join("\n"), /^unpack-debian-rust \S+\/\.tools\/rust$/);
});

test("sudo is shown, and not run without a yes", (t) => {
  const { status, stderr, calls } = setUp(t, "need_package Firefox firefox-esr", { system: "debian 12" });
  assert.deepEqual([status, calls], [1, []]);
  assert.match(stderr, /sudo .*apt-get install .*firefox-esr/);
});

test("root is asked nothing, and apt may remove nothing", (t) => {
  const { status, calls } = setUp(t, "need_package Firefox firefox-esr", { system: "debian 12", user: 0 });
  assert.equal(status, 0);
  assert.match(calls.at(-1), /^apt-get install .*--no-remove .*firefox-esr$/);
});

test("other systems are told their own command", (t) => {
  const { status, stderr, calls } = setUp(t, "need_package Firefox firefox-esr firefox", { system: "fedora 43" });
  assert.deepEqual([status, calls], [1, []]);
  assert.match(stderr, /sudo dnf install firefox`/);
});

test("too old a Rust or Node is named", (t) => {
  assert.match(setUp(t, "need_rust", { system: "debian 12", rust: "1.9.0" }).stderr, /needs Rust 1.88 .* is 1.9.0/);
  assert.equal(setUp(t, "need_rust", { system: "debian 12", rust: "1.100.0" }).status, 0);
  for (const node of ["18.20.0", "20.9.0", "21.7.0", "22.12.0", "23.1.0"]) {
    assert.match(setUp(t, "need_node", { system: "debian 12", node }).stderr, /need Node.js 20.19/, node);
  }
});
