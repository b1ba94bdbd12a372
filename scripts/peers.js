// Run by scripts/validate: lanlab's figures beside those of other people's simulators. Name a table to print only that.

import { execFileSync } from "node:child_process";
import { printTable } from "./markdown.js";
import { lanlab } from "./native.js";

/** Student's t for a 95% interval from the peers' ten seeds. */
const T_OF_TEN = 2.262;

/** @param {number} value @param {number | null} width @returns {string} */
const withInterval = (value, width) => `${value.toFixed(3)} ± ${width?.toFixed(3)}`;

/** @param {number[]} values @returns {string} */
function overSeeds(values) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  return withInterval(mean, T_OF_TEN * Math.sqrt(variance / values.length));
}

function ciw() {
  const cases = [
    ["priority", "load=0.8 shares=3;5 discipline=priority"],
    ["preemptive", "load=0.8 shares=3;5 discipline=preemptive"],
    ["ps", "load=0.8 discipline=ps"],
    ["ps-fixed", "load=0.8 discipline=ps sizes=fixed"],
  ];
  const rows = cases.flatMap(([name, scenario]) => {
    /** @type {number[][]} */
    const seeds = JSON.parse(execFileSync("target/peers/bin/python", ["benches/peers/networks.py", name]).toString());
    /** @type {{ metrics: import("../www/lanlab").Report["metrics"] }[]} */
    const flows = lanlab(`run ${scenario} packets=1e7 seed=1 --details`).details.flows;
    return flows.map(({ metrics: { delay } }, station) => [
      `\`${scenario}\``,
      station + 1,
      withInterval(delay.value ?? NaN, delay.ci95),
      overSeeds(seeds.map((delays) => delays[station])),
      delay.theory?.toFixed(4) ?? "",
    ]);
  });
  printTable("Ciw", ["scenario", "station", "delay in lanlab, s", "in Ciw", "formula"], rows);
}

for (const print of [ciw]) if ([undefined, print.name].includes(process.argv[2])) print();
