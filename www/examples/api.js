const lab = document.getElementsByTagName("lan-lab")[0];

/**
 * @param {string} id
 * @param {import("../lanlab").Report} report
 */
function showDelay(id, report) {
  document.getElementById(id)?.replaceChildren(`${report.metrics.delay.value?.toFixed(2)} s`);
}

for (const button of document.getElementsByTagName("button")) {
  button.addEventListener("click", () => lab.set({ load: button.value }));
}

lab.addEventListener("lanlab-report", async ({ detail: report }) => {
  showDelay("watched", report);
  showDelay("computed", await LanLab.run({ lambda: report.scenario.lambda, servers: 2, seed: 1 }));
});
