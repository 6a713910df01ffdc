import assert from "node:assert/strict";
import { existsSync, mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parameters, sweep } from "wsp-lab";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { newFile, newFolder, read, ROOT, run, until, wsp, wspWith } from "../helpers/files.mjs";
import { isolatedEnv, jupyter, noPython } from "../helpers/jupyter.mjs";

const skip = noChromium || noPython;

/** The notebooks in a folder of their own, with few trials. */
async function quickNotebooks() {
  const folder = newFolder();
  await wsp("init", folder);
  newFile(
    "fig3-wsp.ipynb",
    read(folder, "fig3-wsp.ipynb").replace("const trials = 1000", "const trials = 20"),
    folder,
  );
  return folder;
}

test(
  "JupyterLab: run, change a parameter, get help, save and reopen, and explore",
  { skip, timeout: 600_000 },
  async (t) => {
    const folder = await quickNotebooks();
    const flags = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--LabApp.expose_app_in_browser=True"];
    const offline = [
      "--LabApp.news_url=None",
      "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
      "--LabApp.extension_manager=readonly",
    ];
    const server = wspWith({ cwd: ROOT, env: isolatedEnv() }, "lab", folder, ...flags, ...offline);
    const browser = await launch();
    t.after(async () => {
      await browser.close();
      server.child.kill("SIGTERM");
      await server;
    });
    const [, origin, token] = await until(
      () => /(http:\/\/127\.0\.0\.1:[1-9]\d*)\/lab\?token=(\w+)/.exec(server.output.stderr),
      "JupyterLab",
    );
    const page = await browser.newPage({ viewport: { width: 1300, height: 1000 } });
    page.setDefaultTimeout(120_000);
    await page.route(
      (url) => url.origin !== origin && url.protocol.startsWith("http"),
      (route) => route.abort(),
    );

    const command = (id) =>
      page.evaluate((name) => window.jupyterapp.commands.execute(name).then(() => {}), id);
    const open = async (name) => {
      await page.goto(`${origin}/lab/tree/${name}?token=${token}&reset`);
      await page.waitForFunction(
        () => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle",
      );
    };
    const cell = (text) => page.locator(".jp-CodeCell:visible", { hasText: text }).first();
    const reveal = (text) =>
      page.evaluate((wanted) => {
        const { content } = window.jupyterapp.shell.currentWidget;
        content.activeCellIndex = content.widgets.findIndex((each) =>
          each.model.sharedModel.getSource().includes(wanted),
        );
        return content.scrollToCell(content.activeCell, "start");
      }, text);
    const retype = async (marker, line, text) => {
      await reveal(marker);
      await cell(marker).locator(".cm-line", { hasText: line }).click();
      for (const key of ["End", "Shift+Home"]) await page.keyboard.press(key);
      await page.keyboard.insertText(text);
    };
    const plotShows = async (seed) => {
      const [{ mean }] = (
        await sweep({
          params: parameters("calibrated", { trials: 20, seed, sampling: "adaptive" }),
          schemes: ["exhaustive", "newton-exact", "newton", "drl", "drl-plain", "wsee", "random"],
          values: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
        })
      ).summary("wspW");
      await reveal("// Mean WSP");
      await page.waitForFunction(
        (wspW) => document.querySelector(".wsp-plot")?.data?.find((trace) => trace.marker).y[0] === wspW,
        mean,
      );
      await page.locator(".wsp-plot .trace .point").first().waitFor();
    };
    const screenshot = (name) =>
      process.env.WSP_SCREENSHOTS &&
      page.screenshot({ path: join(process.env.WSP_SCREENSHOTS, `${name}.png`) });

    await open("fig3-wsp.ipynb");
    await command("notebook:run-all-cells");
    await plotShows(1);

    await retype("const preset", "const seed", "const seed = -1;");
    await command("notebook:run-all-cells");
    await reveal("// Check the parameters");
    assert.match(
      await cell("// Check the parameters").locator(".jp-OutputArea-output").innerText(),
      /^InputError: seed = -1 [^\n]*\n?$/,
    );
    await screenshot("lab-error");

    await retype("const preset", "const seed", "const seed = 2, noiseFigureDb = 7;");
    await command("notebook:run-all-cells");
    await plotShows(2);
    await reveal("// Check the parameters");
    assert.match(await page.locator(".wsp-warning").first().innerText(), /noiseFigureDb = 7 is not used/);
    await reveal("// Run every scheme");
    assert.equal(await page.locator("progress[value='20']").count(), 1);

    const help = await page.evaluate(async () => {
      const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
      const { content: completion } = await kernel.requestComplete({ code: "params.noise", cursor_pos: 12 });
      const { content: inspection } = await kernel.requestInspect({
        code: "wsp.lowestPowers",
        cursor_pos: 8,
        detail_level: 0,
      });
      return [completion.matches, inspection.data["text/plain"]];
    });
    assert.deepEqual(help[0], [
      "noiseDensityDbmPerHz",
      "noiseFigureDb",
      "baseStationNoiseFigureDb",
      "handsetNoiseFigureDb",
    ]);
    assert.match(help[1], /theta: number[^]*Eqs\. \(8\) and \(9\)/);

    const interrupted = await page.evaluate(async () => {
      const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
      const running = kernel.requestExecute({ code: 'console.log("looping"); while (true);' });
      running.onIOPub = ({ header }) => header.msg_type === "stream" && void kernel.interrupt();
      return (await running.done).content.evalue;
    });
    assert.match(interrupted, /^Interrupted/);

    await command("docmanager:save");
    assert.ok(
      statSync(join(folder, "fig3-wsp.ipynb")).size < 3e6,
      "one packed copy of Plotly serves all three plots",
    );
    await open("fig3-wsp.ipynb");
    await plotShows(2);
    await reveal("// Median WSP");
    await page.getByRole("columnheader", { name: "newton-exact" }).first().waitFor();
    await screenshot("lab-fig3");

    await open("explorer.ipynb");
    await command("notebook:run-all-cells");
    await reveal("// The explorer");
    const optimum = page.locator(".pair-text");
    const before = await optimum.getAttribute("data-wsp-w");
    await page.locator("input[name=secondaryQos]").fill("8");
    assert.ok(Number.parseFloat(await optimum.getAttribute("data-wsp-w")) > Number.parseFloat(before));
    await page.locator(".wsp-text", { hasText: "Means of 1000 trials" }).waitFor();
    await screenshot("lab-explorer");
  },
);

test(
  "nbconvert runs a notebook on the installed kernel, and its page shows the plots",
  { skip },
  async (t) => {
    const [folder, env] = [await quickNotebooks(), isolatedEnv()];
    assert.equal((await wspWith({ env }, "kernel", "install")).status, 0);
    const { status, stderr } = await run(
      jupyter(),
      ["nbconvert", "--execute", "--to", "html", "fig3-wsp.ipynb"],
      { cwd: folder, env },
    );
    assert.equal(status, 0, stderr);
    const browser = await launch();
    t.after(() => browser.close());
    const { page } = await openOffline(browser, join(folder, "fig3-wsp.html"));
    await page.waitForFunction(() => document.querySelectorAll(".wsp-plot:has(.trace .point)").length === 3);
    if (process.env.WSP_SCREENSHOTS)
      await page
        .locator(".wsp-plot")
        .first()
        .screenshot({ path: join(process.env.WSP_SCREENSHOTS, "nbconvert.png") });
  },
);

test("kernel install and remove leave a user's own tslab kernel alone", async () => {
  const env = isolatedEnv();
  const kernels = join(env.JUPYTER_DATA_DIR, "kernels");
  mkdirSync(join(kernels, "tslab"), { recursive: true });
  const theirs = newFile("kernel.json", '{"argv": ["tslab"]}', join(kernels, "tslab"));
  assert.match((await wspWith({ env }, "kernel", "install")).stdout, /own tslab kernel is unchanged/);
  assert.ok(existsSync(JSON.parse(read(kernels, "wsp-lab", "kernel.json")).argv.at(-2)));
  await wspWith({ env }, "kernel", "remove");
  assert.deepEqual([existsSync(join(kernels, "wsp-lab")), read(theirs)], [false, '{"argv": ["tslab"]}']);
});

test("without Python, wsp lab says what to install", async () => {
  const { status, stderr } = await wspWith(
    { cwd: newFolder(), env: { ...process.env, PATH: newFolder() } },
    "lab",
  );
  assert.equal(status, 1);
  assert.match(stderr, /^wsp: JupyterLab needs Python.*Install Python 3\.11/);
});

test("init keeps edited notebooks, and a short name finds them first", async () => {
  const folder = await quickNotebooks();
  assert.match((await wsp("init", folder)).stdout, /Kept your .*fig3-wsp.ipynb/);
  const { status, stderr } = await wspWith({ cwd: folder }, "report", "fig3");
  assert.equal(status, 0, stderr);
  assert.match(read(folder, "reports", "fig3-wsp.csv"), /,20\n/);
});
