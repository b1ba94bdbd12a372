// What users have stored opens in the page, and gives the numbers that it was saved with.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import * as h from "./harness.js";

const FOLDER = "tests/fixtures/format-1";
const read = (name) => JSON.parse(readFileSync(`${FOLDER}/${name}`, "utf8"));
const results = readdirSync(FOLDER).filter((name) => name.endsWith(".json"));
const open = (page, path) => page.locator("input[type=file]").setInputFiles(path);

/** Both are read at once, since the run before it may have had the same counts. */
async function assertShows(page, saved, name) {
  const numbers = ({ counts, metrics }) => [counts, metrics.delay.value];
  const report = () => page.evaluate(() => document.querySelector("lan-lab").report);
  await h.until(async () => isDeepStrictEqual(numbers(await report()), numbers(saved)), `${name} gives its numbers`);
}

test("every saved report gives its numbers", async (t) => {
  const page = await h.app(t, "autoplay=false&panels=readouts");
  for (const name of results.filter((name) => read(name).metrics)) {
    const saved = read(name);
    if (saved.scenario.trace) {
      await open(page, saved.scenario.trace);
      const scenario = () => page.evaluate(() => document.querySelector("lan-lab").scenario);
      await h.until(async () => (await scenario()).includes(saved.scenario.trace.split("/").at(-1)), "the trace loads");
    }
    await open(page, `${FOLDER}/${name}`);
    await assertShows(page, saved, name);
  }
});

test("a link and a scenario file give their reports", async (t) => {
  const page = await h.app(t, readFileSync(`${FOLDER}/bus.link`, "utf8").trim().split("#")[1]);
  await h.shows(page, ".status", "final");
  await assertShows(page, read("bus.json"), "bus.link");
  await open(page, `${FOLDER}/queue.txt`);
  await assertShows(page, read("queue.json"), "queue.txt");
});

test("every saved sweep and lab gives its numbers", async (t) => {
  const numbers = (result) =>
    (result.parts ?? [result]).map(({ points, draws }) => [points.map(({ counts }) => counts), draws]);
  for (const name of results.filter((name) => !read(name).metrics)) {
    const page = await h.app(t, "autoplay=false");
    await open(page, `${FOLDER}/${name}`);
    await h.finished(page);
    assert.deepEqual(numbers(JSON.parse((await h.exported(page, "Results as JSON")).text)), numbers(read(name)), name);
  }
});
