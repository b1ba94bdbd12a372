// The simulator's speed, in wasm and natively, beside its peers. Each contender is timed in turn, round after round,
// and keeps its best round, so that a slow spell of the machine does not fall on one of them alone.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { printTable, rounded } from "../scripts/markdown.js";
import { lanlab } from "../scripts/native.js";

const ROUNDS = 5;
const PYTHON = "target/peers/bin/python";
const BUS = "protocol=802.3 stations=20 size=512 capacity=8 load=1";
const WIFI = "model=wifi stations=10 arrivals=saturated";

/** @typedef {{ seconds: number, packets: number, answer: string, simulated?: number }} Timing */
/** @typedef {import("playwright-core").Page} Page */

/**
 * @param {import("../www/lanlab").Report} report
 * @param {number} seconds
 * @returns {Timing}
 */
function timing({ counts, metrics, scenario, simulated_time }, seconds) {
  const [delay, throughput] = [metrics.delay.value ?? 0, metrics.throughput.value ?? 0];
  const answer =
    scenario.model === "queue"
      ? `delay ${rounded(delay)}`
      : `throughput ${throughput.toFixed(3)}, delay ${rounded(delay * 1e3)} ms`;
  return { seconds, packets: counts.offered, answer, simulated: simulated_time };
}

/** @param {Page} page @param {string} scenario @returns {Promise<Timing>} */
async function inWasm(page, scenario) {
  const { report, seconds } = await page.evaluate(async (text) => {
    const start = performance.now();
    return { report: await LanLab.run(text), seconds: (performance.now() - start) / 1e3 };
  }, `${scenario} seed=1`);
  return timing(report, seconds);
}

/** @param {string} scenario @returns {Timing} */
function natively(scenario) {
  const start = performance.now();
  return timing(lanlab(`run ${scenario} seed=1`), (performance.now() - start) / 1e3);
}

/** @param {string} program @param {string[]} words @returns {number[]} The numbers on the last line printed. */
const peer = (program, ...words) =>
  (
    execFileSync(program, words, { stdio: "pipe", maxBuffer: 1 << 28 })
      .toString()
      .trim()
      .split("\n")
      .at(-1) ?? ""
  )
    .split(" ")
    .map(Number);

/** @param {string} library @param {number} count @returns {Timing} */
function inPython(library, count) {
  const [packets, delay, seconds] = peer(PYTHON, "benches/peers/mm1.py", library, String(count));
  return { seconds, packets, answer: `delay ${rounded(delay)}` };
}

/** @param {Page} page @returns {Promise<Timing>} */
function bareLindley(page) {
  return page.evaluate(
    async (bytes) => {
      const { instance } = await WebAssembly.instantiate(new Uint8Array(bytes), {});
      const meanDelay = /** @type {(packets: number, load: number) => number} */ (instance.exports.mean_delay);
      // Chromium optimizes a wasm function only for its later calls.
      for (let call = 0; call < 5; call++) await new Promise((wake) => setTimeout(wake, 20, meanDelay(1e6, 0.9)));
      const start = performance.now();
      const answer = `delay ${meanDelay(3e7, 0.9).toPrecision(3)}`;
      return { seconds: (performance.now() - start) / 1e3, packets: 3e7, answer };
    },
    [...readFileSync("target/wasm32-unknown-unknown/release/examples/lindley.wasm")],
  );
}

/**
 * @param {(() => Timing | Promise<Timing>)[]} contenders
 * @returns {Promise<Timing[]>}
 */
async function race(contenders) {
  /** @type {Timing[]} */
  const best = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries()) {
      const result = await contender();
      if (!best[index] || result.seconds < best[index].seconds) best[index] = result;
    }
  }
  return best;
}

/** @param {Timing} result @returns {number} Nanoseconds for each packet. */
const cost = ({ seconds, packets }) => (1e9 * seconds) / packets;

/** @param {Page} page */
async function queue(page) {
  const scenario = "model=queue load=0.9 packets=3e7";
  const names = ["lanlab, wasm", "lanlab, native", "bare Lindley loop, wasm", "SimPy", "Ciw"];
  const results = await race([
    () => inWasm(page, scenario),
    () => natively(scenario),
    () => bareLindley(page),
    () => inPython("simpy", 2e5),
    () => inPython("ciw", 5e4),
  ]);
  const rows = results.map((result, index) => [
    names[index],
    rounded(1e3 / cost(result)),
    `${rounded(cost(result) / cost(results[0]))} ×`,
    result.answer,
  ]);
  printTable("M/M/1 at ρ = 0.9", ["simulator", "million packets/s", "lanlab in wasm is", "answer (exact: 10)"], rows);
}

/** @param {string} heading @param {string[]} names @param {Timing[]} results The first is lanlab's in wasm. */
function printSpeeds(heading, names, results) {
  const speeds = results.map(({ simulated = 0, seconds }) => simulated / seconds);
  const rows = names.map((name, index) => [
    name,
    rounded(speeds[index]),
    `${rounded(speeds[0] / speeds[index])} ×`,
    results[index].answer,
  ]);
  printTable(heading, ["simulator", "simulated s/s", "lanlab in wasm is", "answer"], rows);
}

/** @param {Page} page */
async function bus(page) {
  const ns2 = (/** @type {string} */ headers) => () => {
    const [packets, throughput, seconds] = peer("ns", "benches/peers/bus.tcl", "40", headers);
    return { seconds, packets, simulated: 40, answer: `throughput ${throughput.toFixed(3)}` };
  };
  const results = await race([
    () => inWasm(page, `${BUS} duration=400`),
    () => natively(`${BUS} duration=400`),
    ns2("all"),
    ns2("trimmed"),
  ]);
  const names = ["lanlab, wasm", "lanlab, native", "ns-2", "ns-2, unused packet headers removed"];
  printSpeeds("802.3: 20 stations, 512 B, capacity 8, load 1", names, results);
}

/** @param {Page} page */
async function wifi(page) {
  const ns3 = () => {
    const [packets, megabits, , seconds] = peer("target/peers/wifi", "--duration=4");
    // Its time includes a second of warm-up.
    return { seconds, packets, simulated: 5, answer: `throughput ${(megabits / 54).toFixed(3)}` };
  };
  const results = await race([() => inWasm(page, `${WIFI} duration=400`), () => natively(`${WIFI} duration=400`), ns3]);
  printSpeeds("Wi-Fi: 10 saturated stations, 1,500 B, 54 Mb/s", ["lanlab, wasm", "lanlab, native", "ns-3"], results);
}

/** @param {Page} page */
async function stations(page) {
  const rows = [];
  for (const scenario of ["protocol=802.3 load=0.3", "protocol=token load=0.5"]) {
    const [few, many] = await race(
      [10, 1000].map((count) => () => inWasm(page, `${scenario} stations=${count} packets=2e6`)),
    );
    rows.push([
      `\`${scenario}\``,
      rounded(cost(few)),
      rounded(cost(many)),
      `${rounded(cost(many) / cost(few))} ×`,
      `${few.answer}; ${many.answer}`,
    ]);
  }
  printTable("Cost against stations, in wasm", ["scenario", "ns/packet at 10", "at 1,000", "ratio", "answers"], rows);
}

/** @param {Page} page */
async function length(page) {
  const memory = () => page.evaluate(() => window.wasmMemory.buffer.byteLength / 2 ** 20);
  const rows = [];
  for (const [scenario, packets] of Object.entries({
    "model=queue load=0.9": 1e7,
    [BUS]: 3e5,
    "protocol=token load=0.5": 1e6,
  })) {
    await inWasm(page, `${scenario} packets=${packets}`);
    const before = await memory();
    const [short, long] = await race(
      [1, 10].map((times) => () => inWasm(page, `${scenario} packets=${times * packets}`)),
    );
    rows.push([
      `\`${scenario}\``,
      rounded(packets),
      `${rounded(long.seconds / short.seconds)} ×`,
      `${rounded(before)} to ${rounded(await memory())} MiB`,
    ]);
  }
  printTable("Ten times longer, in wasm", ["scenario", "packets", "time", "wasm memory"], rows);
}

/** @param {Page} page */
async function fast(page) {
  const protocols = Object.entries({ base: 5e6, "easy-fast": 5e6, fast: 5e6, 802.3: 5e5, distributed: 4e4 });
  const at = (/** @type {number} */ load) =>
    protocols.map(([protocol, packets]) => `protocol=${protocol} capacity=8 load=${load} packets=${packets}`);
  const wasm = await race(at(1).map((scenario) => () => inWasm(page, scenario)));
  const native = await race(at(1).map((scenario) => () => natively(scenario)));
  const rows = protocols.map(([protocol], index) => [
    `\`${protocol}\``,
    ...[cost(wasm[index]), cost(native[index])].map((nanoseconds) => rounded(nanoseconds)),
    ...[wasm[0], wasm[2]].map((other) => `${rounded(cost(wasm[index]) / cost(other))} ×`),
    wasm[index].answer,
  ]);
  printTable(
    "The fast model: 20 stations, 512 B, capacity 8, load 1",
    ["protocol", "ns/packet, wasm", "native", "wasm over base", "over fast", "answer"],
    rows,
  );
  const loads = [0.3, 1, 2, 3];
  const byLoad = await race(loads.map((load) => () => inWasm(page, at(load)[2])));
  printTable(
    "`fast` against load, in wasm",
    ["load", ...loads.map(String)],
    [["ns/packet", ...byLoad.map((result) => rounded(cost(result)))]],
  );
}

/** @param {Page} page A page whose app is at rest. */
export async function measureEngine(page) {
  for (const measure of [queue, bus, wifi, stations, length, fast]) await measure(page);
}
