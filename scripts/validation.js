// Run by scripts/validate: lanlab's figures beside closed forms, references and measurements.

import { printTable, rounded } from "./markdown.js";
import { lanlab } from "./native.js";

/** @typedef {import("../www/lanlab").Report} Report */

/** @param {string} words @returns {Report[]} */
const sweep = (words) => lanlab(`sweep ${words}${words.includes("seed=") ? "" : " seed=1"}`).points;

/** @param {Report} report @param {string} key */
const value = (report, key) => report.metrics[key].value ?? NaN;

/** @param {Report} report @param {string} key @param {number} [scale] @returns {string} */
function measured(report, key, scale = 1) {
  const width = scale * (report.metrics[key].ci95 ?? 0);
  const decimals = Math.min(4, Math.max(0, 1 - Math.floor(Math.log10(width))));
  return `${(scale * value(report, key)).toFixed(decimals)} ± ${width.toFixed(decimals)}`;
}

function closedForms() {
  const polling = "protocol=token stations=10 size=1000bit rate=1000 header=100bit propagation=0 load=0.5";
  const aloha = "stations=1024 attempts=1";
  /** @type {[string, string, string, number?][]} */
  const cases = [
    ["M/M/1, ρ = 0.9", "load=0.9 packets=1e8", "delay"],
    ["M/M/1/10, ρ = 1", "load=1 capacity=10 packets=1e7", "loss"],
    ["M/M/3, ρ = 0.8", "load=0.8 servers=3 packets=1e7", "delay"],
    ["M/M/3/7, ρ = 1.2", "load=1.2 servers=3 capacity=7 packets=1e7", "loss"],
    ["M/D/1, ρ = 0.7", "load=0.7 sizes=fixed packets=1e7", "wait"],
    ["ALOHA, G = 0.5", `protocol=aloha ${aloha} load=0.5 packets=2e6`, "throughput", 0.5 / Math.E],
    ["slotted ALOHA, G = 1", `protocol=slotted-aloha ${aloha} load=1 packets=2e6`, "throughput", 1 / Math.E],
    ["token ring, exhaustive", `${polling} service=exhaustive packets=4e6`, "wait"],
    ["token ring, gated", `${polling} service=gated packets=4e6`, "wait"],
    ["token ring, limited", `${polling} service=limited packets=4e6`, "wait"],
  ];
  const rows = cases.map(([name, scenario, key, formula]) => {
    const [report] = sweep(scenario);
    return [name, key, measured(report, key), rounded(formula ?? report.metrics[key].theory ?? NaN, 5)];
  });
  printTable("Closed forms", ["case", "metric", "lanlab", "formula"], rows);

  const covered = (/** @type {number} */ load, /** @type {string} */ packets) => {
    const holds = (/** @type {Report} */ { metrics: { delay } }) =>
      Math.abs((delay.value ?? 0) - (delay.theory ?? 0)) <= (delay.ci95 ?? 0);
    return `${(sweep(`load=${load} packets=${packets} seed=1..1000`).filter(holds).length / 10).toFixed(1)}%`;
  };
  const lengths = ["1e4", "1e5", "1e6"];
  const coverage = [0.5, 0.9].map((load) => [load, ...lengths.map((packets) => covered(load, packets))]);
  printTable(
    "How often the 95% interval of M/M/1 delay holds the truth, over 1,000 seeds",
    ["ρ", ...lengths.map((packets) => `${packets} packets`)],
    coverage,
  );
}

function ethernet() {
  const frames = sweep("model=bus stations=1 arrivals=saturated size=64,1518 duration=1000 warmup=0").map(
    ({ counts }) => (counts.delivered / 1e3).toFixed(2),
  );
  const { attempts } = lanlab(
    "run model=bus stations=2 size=64 arrivals=in-phase lambda=1 packets=4e6 seed=1 --details",
  ).details;
  const beyond = (/** @type {number} */ count) =>
    attempts.slice(count).reduce((/** @type {number} */ sum, /** @type {number} */ share) => sum + share);
  const [half, full] = sweep("model=bus capacity=8 load=0.5,1 packets=4e6");
  const [crowd] = sweep("model=bus stations=24 size=64 propagation=4.6us arrivals=saturated packets=4e6");
  printTable(
    "802.3",
    ["case", "lanlab", "reference"],
    [
      ["one saturated station, 64 and 1,518 B: frames/s", frames.join("; "), "14880.95; 812.74"],
      [
        "two fresh colliders collide again",
        [1, 2, 3].map((count) => (beyond(count + 1) / beyond(count)).toFixed(3)).join(", "),
        "1/2, 1/4, 1/8",
      ],
      ["20 stations, 512 B, capacity 8, load 0.5: throughput", measured(half, "throughput"), "0.500"],
      ["delay, ms", measured(half, "delay", 1e3), "0.86"],
      ["efficiency", measured(half, "efficiency"), "0.61"],
      ["the same at load 1: throughput", measured(full, "throughput"), "0.775"],
      ["delay, ms", measured(full, "delay", 1e3), "28.2"],
      ["efficiency", measured(full, "efficiency"), "0.309"],
      ["overflow", `${((100 * full.counts.overflowed) / full.counts.offered).toFixed(1)}%`, "22%"],
      ["24 saturated stations, 64 B, 4.6 µs: throughput", measured(crowd, "throughput"), "0.694"],
    ],
  );
}

function gonsalves() {
  const setting = "size=64,512,1500 load=3 propagation=30us capacity=1 loop=closed arrivals=uniform packets=2e5";
  const variants = [
    "protocol=802.3",
    "protocol=802.3 attempts=inf",
    "protocol=802.3 placement=clustered",
    "protocol=distributed jammers=senders timing=slots",
    "protocol=distributed timing=slots",
    "protocol=distributed",
    "protocol=distributed placement=random",
    "protocol=distributed placement=clustered",
    "protocol=distributed placement=clustered stations=10",
    "protocol=distributed placement=clustered stations=40",
  ];
  const rows = variants.map((variant) => {
    const reports = sweep(`${variant} ${setting}`);
    const delays = ["delay", "delay_all"].map((key) => (1e3 * value(reports[2], key)).toFixed(1));
    return [
      `\`${variant}\``,
      ...reports.map((report) => value(report, "throughput").toFixed(3)),
      ...delays,
      `${(100 * value(reports[2], "loss")).toFixed(1)}%`,
    ];
  });
  printTable(
    "Gonsalves's configuration at load 3",
    ["", "throughput, 64 B", "512 B", "1,500 B", "`delay`, 1,500 B, ms", "`delay_all`", "given up"],
    [
      ["**measured by Gonsalves**", "0.26", "0.70", "0.82", "19.6", "19.6", ""],
      ["**Wang and Keshav's simulator**", "0.36", "0.71", "0.83", "20.9", "20.9", ""],
      ...rows,
    ],
  );
}

function rings() {
  const ring =
    "protocol=token,contention-token,contention-priority stations=100 header=40bit propagation=0 size=1000bit rate=1";
  const [light, half, saturated] = [
    "load=0.05 packets=3e5",
    "load=0.5 packets=3e5",
    "arrivals=saturated packets=5e4",
  ].map((rest) => sweep(`${ring} ${rest}`));
  const references = [
    ["2,140", "4,690", "0.961"],
    ["200", "4,250", "0.961"],
    ["220", "5,300", "0.53"],
  ];
  const rows = references.map((reference, index) => [
    `\`${light[index].scenario.protocol}\``,
    ...[
      measured(light[index], "wait"),
      measured(half[index], "wait"),
      value(saturated[index], "throughput").toFixed(3),
    ].map((ours, column) => `${ours} (${reference[column]})`),
  ]);
  printTable(
    "Rings, with the reference in brackets",
    ["protocol", "wait in bit times, load 0.05", "load 0.5", "saturation throughput"],
    rows,
  );
}

function fastModel() {
  const grid =
    "size=70,128,256,512,800,1500 load=0.1,0.35,0.55,0.67,0.75,0.88,1,1.5,2,3 capacity=1,2,5,7,8 packets=3e5 seed=2";
  const papersPoint = "size=512 load=2 buffer=4500B packets=4e6 seed=2";
  const [detailed, [detailedPoint]] = [grid, papersPoint].map((where) => sweep(`protocol=802.3 ${where}`));
  const columns = ["quantile", "paper"].map((predictor) => {
    const [fast, [point]] = [grid, papersPoint].map((where) => sweep(`protocol=fast predictor=${predictor} ${where}`));
    /** @param {string} key @param {boolean} isRelative @returns {number[]} In points or per cent, ascending. */
    const errors = (key, isRelative) =>
      fast
        .map(
          (report, index) =>
            (100 * Math.abs(value(report, key) - value(detailed[index], key))) /
            (isRelative ? value(detailed[index], key) : 1),
        )
        .sort((a, b) => a - b);
    const spread = (/** @type {number[]} */ sorted) =>
      [0.5, 0.9, 1].map((share) => rounded(sorted[Math.ceil(share * sorted.length) - 1], 2)).join(" / ");
    const within = errors("delay", true).filter((error) => error <= 10).length;
    const against = (/** @type {string} */ key, /** @type {number} */ scale) =>
      `${rounded(scale * value(point, key))} (${rounded(scale * value(detailedPoint, key))})`;
    return [
      spread(errors("throughput", false)),
      spread(errors("delay", true)),
      spread(errors("delay_p95", true)),
      `${within} of ${fast.length}`,
      against("throughput", 1),
      against("delay", 1e3),
      against("delay_p95", 1e3),
    ];
  });
  const names = [
    "throughput error, points",
    "mean delay error, %",
    "95th percentile error, %",
    "points with mean delay within 10%",
    "512 B, load 2, 4,500 B buffer: throughput (802.3)",
    "mean delay, ms (802.3)",
    "95th percentile, ms (802.3)",
  ];
  printTable(
    "The fast model's errors: median / nine in ten / worst",
    ["", "`predictor=quantile`", "`predictor=paper`"],
    names.map((name, row) => [name, columns[0][row], columns[1][row]]),
  );
}

for (const print of [closedForms, ethernet, gonsalves, rings, fastModel]) print();
