// The element as a host page's script meets it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as h from "./harness.js";

const QUEUE = '<lan-lab load="0.5" seed="1"></lan-lab>';
const TRACE = "time,service\n1,2\n1,2\n9,1";

/** Opens a host page, in which `lab` is the first element and `next(name)` awaits one of its events. */
async function host(t, body) {
  const page = await h.visit(t, h.hostPage(body));
  await page.evaluate(() => {
    window.lab = document.querySelector("lan-lab");
    window.next = (name) => new Promise((heard) => window.lab.addEventListener(name, (event) => heard(event.detail)));
    return window.lab?.ready;
  });
  return page;
}

test("the JavaScript API sets parameters and reports results", async (t) => {
  const page = await h.visit(t, h.served("/examples/api.html"));
  await h.button(page, "Light load").click();
  await h.shows(page, "#watched", /^1\.4\d s/);
  await h.shows(page, "#computed", /^1\.0\d s/);
  await assert.rejects(
    page.evaluate(() => document.querySelector("lan-lab").set({ load: -1 })),
    /load=-1 is negative/,
  );
  const scenario = await page.evaluate(async () => {
    const lab = document.querySelector("lan-lab");
    await lab.set({ protocol: "token", seed: 5 });
    document.body.append(lab);
    await lab.ready;
    return lab.scenario;
  });
  assert.equal(scenario, "model=ring&protocol=token&load=0.3&seed=5");
  const traced = await page.evaluate(() => LanLab.run("duration=4", { trace: "time,service\n1,2\n1,2" }));
  assert.equal(traced.metrics.in_system.value, 1.25);
});

test("attributes, set() and the command line agree on what a scenario means", async (t) => {
  for (const scenario of [
    "mu=5 lambda=1 rate=1e6",
    "ρ=0.6 service_time=2ms sizes=deterministic buffer=4",
    "protocol=ethernet stations=5 spacing=100m gap=9.6us lambda=6000/min",
  ]) {
    const text = `${scenario} packets=2000 seed=3`;
    const expected = JSON.parse(h.native("run", text, "--json"));
    const page = await host(t, `<lan-lab seed="1"></lan-lab><lan-lab ${text}></lan-lab>`);
    await page.evaluate((text) => window.lab.set(text), text);
    for (const lab of await page.locator("lan-lab").all()) {
      await h.shows(lab, ".status", "seed 3, final");
      assert.deepEqual(await lab.evaluate((lab) => lab.report), expected, scenario);
    }
  }
});

test("any call works from any listener", async (t) => {
  const page = await host(t, QUEUE);
  await page.evaluate(() => {
    window.seen = new Set();
    for (const kind of ["click", "focusin", "focusout", "copy", "lanlab-change", "lanlab-report"]) {
      const use = () => {
        window.seen.add(`${window.lab.scenario.includes("seed=1")} ${window.lab.report.format}`);
        window.lab.pause();
      };
      document.addEventListener(kind, use, true);
    }
  });
  await Promise.all([page.waitForEvent("filechooser"), h.button(page, "Open").click()]);
  for (const name of ["Share", "Copy link", "Close"]) await h.button(page, name).click();
  assert.deepEqual(await page.evaluate(() => [...window.seen]), ["true 1"]);

  // The dialog takes the focus while the click is being handled.
  await h.button(page, "Share").focus();
  await page.evaluate(() =>
    window.lab.shadowRoot
      .querySelector(".toolbar [data-argument=share]")
      .addEventListener("focusout", () => window.lab.remove()),
  );
  await page.keyboard.press("Enter");
  assert.equal(await page.locator("lan-lab").count(), 0);
  await page.evaluate(() => document.body.append(window.lab));
  await h.shows(page, ".status", "final");
});

for (const [where, style] of [
  ["far below", "margin-top: 400vh"],
  ["hidden", "display: none"],
]) {
  test(`${where}, it still reports, and fills its read-outs for printing`, async (t) => {
    const page = await host(t, `<div style="${style}">${QUEUE}</div>`);
    const report = await page.evaluate(async () => {
      await window.lab.set({ load: 0.25 });
      return window.next("lanlab-report");
    });
    assert.equal(report.scenario.load, 0.25);
    await h.until(async () => /±/.test(await page.locator("[data-metric=delay]").textContent()), "the read-outs fill");
    if (where === "far below") assert.ok(await h.hasDrawing(h.chart(page)));
  });
}

test("with no frames at all, as in a hidden tab, it still reports", async (t) => {
  const page = await h.visit(t, h.hostPage(QUEUE), { before: () => (window.requestAnimationFrame = () => 1) });
  const listen = () =>
    new Promise((heard) =>
      document.querySelector("lan-lab").addEventListener("lanlab-report", (event) => heard(event.detail)),
    );
  assert.equal((await page.evaluate(listen)).scenario.load, 0.5);
});

test("printing at once finds results", async (t) => {
  const page = await host(t, QUEUE);
  const printed = await page.evaluate(async () => {
    await window.lab.set({ load: 0.25, packets: 2e4 });
    dispatchEvent(new Event("beforeprint"));
    return window.lab.shadowRoot.querySelector("[data-metric=utilization]").textContent;
  });
  assert.match(printed, /0\.2\d+ ± /);
});

test("moved or taken out, it keeps its trace, and takes attributes set meanwhile", async (t) => {
  const page = await host(t, `${QUEUE}<div></div>`);
  const states = await page.evaluate(async (trace) => {
    const { lab } = window;
    const state = async () => (await lab.ready, [lab.scenario, lab.report.scenario.trace]);
    await lab.open(new File([trace], "mine.csv"));
    document.querySelector("div").append(lab);
    const moved = await state();
    lab.remove();
    await new Promise((wake) => setTimeout(wake, 50));
    lab.setAttribute("servers", "2");
    document.body.append(lab);
    return [moved, await state()];
  }, TRACE);
  assert.deepEqual(states, [
    ["seed=1&trace=mine.csv", "mine.csv"],
    ["servers=2&seed=1&trace=mine.csv", "mine.csv"],
  ]);
  assert.ok(await page.locator(".notice").isHidden());
});

test("it runs in another document", async (t) => {
  const page = await host(t, `${QUEUE}<iframe width="1200" height="700"></iframe>`);
  await page.evaluate(() => document.querySelector("iframe").contentDocument.body.append(window.lab));
  const frame = page.frameLocator("iframe");
  await h.isMoving(frame);
  await h.until(() => h.hasDrawing(h.chart(frame)), "the chart draws");
  await h.button(frame, "Bus").click();
  await h.button(frame, "Next collision").waitFor();
  assert.equal(await frame.locator(".lanlab").evaluate((root) => getComputedStyle(root).display), "flex");
});

test("open() settles when the file has been used or refused", async (t) => {
  const page = await host(t, QUEUE);
  const open = (text) =>
    page.evaluate((text) => window.lab.open(new File([text], "a.txt")).then(() => window.lab.scenario), text);
  await assert.rejects(open("time,size\n1,64\n2,big\n"), /fault in line 3/);
  await assert.rejects(open(""), /holds no scenario/);
  assert.match(await open(TRACE), /trace=a.txt/);
  assert.equal(await open("#week 3\nmodel=ring\nseed=4\n"), "model=ring&seed=4");
});

test("keys beside a lab change it, and a sweep of draws is refused", async (t) => {
  const page = await h.app(t, "lab=mm1&seed=7");
  await h.until(() => page.url().includes("seed%3D7"), "the lab has the seed");
  await page.evaluate(
    () =>
      (location.hash =
        "lab=custom&sweep1=load%3D0.1,0.2%20mu%3D1,2%20servers%3D1,2%20capacity%3D3,4%20metrics%3Ddraws"),
  );
  await h.shows(page, ".notice", "cannot be swept");
});

test("the docs' HTML and JavaScript run", async (t) => {
  const blocks = (path, kind) =>
    [...readFileSync(path, "utf8").matchAll(/^```(\w+)\n([^]*?)^```/gm)]
      .filter((block) => block[1] === kind)
      .map((block) => block[2]);
  const snippets = [...blocks("README.md", "html"), ...blocks("docs/embedding.md", "html")];
  assert.ok(snippets.length >= 3);
  for (const snippet of snippets) {
    const page = await h.visit(t, h.barePage(snippet));
    await h.isMoving(snippet.includes("<iframe") ? page.frameLocator("iframe") : page);
    await page.close();
  }
  const page = await host(t, QUEUE);
  const logged = page.waitForEvent("console", (message) => message.text().includes("ci95"));
  await page.addScriptTag({ type: "module", content: blocks("docs/embedding.md", "js")[0] });
  await logged;
});
