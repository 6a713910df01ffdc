import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { drop, linkGainDb, parameters, solve, solvePair, sweep } from "wsp-lab";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { newFile, newFolder, read, ROOT, wsp } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const FEW = { sampling: "deep-fades", trials: 100 };

/** The library's optimum for the pair, the first drop and the mean of the trials. */
async function expected(params, primaryM = 500, secondaryM = 700) {
  const link = (distanceM, role) => ({
    gainDb: linkGainDb(distanceM, params, role),
    qos: params[`${role}Qos`],
    weight: params[`${role}Weight`],
  });
  return [
    solvePair(link(primaryM, "primary"), link(secondaryM, "secondary"), params).wspW,
    solve(drop(params), params).wspW,
    (await sweep({ params, schemes: ["newton-exact"] })).summary("wspW")[0].mean,
  ];
}

/** A browser may round log and exp otherwise than Node. */
function agree(actual, wanted) {
  assert.equal(actual.length, wanted.length);
  wanted.forEach((value, i) => close(actual[i], value, 1e-13));
}

async function shown(page) {
  await page.locator(".wsp-text", { hasText: "Means of" }).waitFor();
  return page.$$eval("[data-wsp-w]", (all) => all.map((each) => Number(each.dataset.wspW)));
}

test(
  "the explorer computes from file://, offline, with the numbers of Node",
  { skip: noChromium },
  async (t) => {
    const out = newFolder();
    assert.equal((await wsp("report", "explorer", "--out", out, "-p", "trials=100")).status, 0);
    const file = join(out, "explorer.html");
    const browser = await launch();
    t.after(() => browser.close());
    const { page, problems } = await openOffline(browser, file, {
      permissions: ["clipboard-read", "clipboard-write"],
    });
    agree(await shown(page), await expected(parameters("calibrated", FEW)));
    assert.equal(page.workers().length, 1);
    assert.match(await page.locator(".wsp-text").innerText(), /different numbers of pairs.*random/);

    await page.locator("input[name=secondaryQos]").press("ArrowRight");
    await page.locator("input[name=primaryDistanceM]").fill("300");
    await page.locator("input[name=secondaryCount]").fill("7");
    await page.locator("input[name=seed]").fill("9");
    await page.locator("select[name=preset]").selectOption("as-printed");
    const moved = await expected(
      parameters("as-printed", { ...FEW, secondaryQos: 5.5, secondaryCount: 7, seed: 9 }),
      300,
    );
    agree(await shown(page), moved);

    // The first page stays as it is. The others take turns in this one.
    const other = await openOffline(browser, file, { hash: new URL(page.url()).hash });

    await t.test("the address brings the settings back", async () => {
      agree(await shown(other.page), moved);
    });

    await t.test("an address from before sampling keeps its plain mean, with a warning", async () => {
      await other.open(file, "#v=1&preset=calibrated&trials=200&seed=1");
      agree(await shown(other.page), await expected(parameters("calibrated", { trials: 200 })));
      assert.match(await other.page.locator(".wsp-caveats").innerText(), /tail of wspW.*deep-fades/);
    });

    await t.test("the copied cell gives the same numbers in the notebook", async () => {
      await page.getByRole("button", { name: "Copy as a parameters cell" }).click();
      const notebook = JSON.parse(read(ROOT, "notebooks", "explorer.ipynb"));
      notebook.cells.find((cell) => cell.id === "parameters").source = await page.evaluate(() =>
        navigator.clipboard.readText(),
      );
      const rerun = newFolder();
      assert.equal(
        (await wsp("report", newFile("pasted.ipynb", JSON.stringify(notebook)), "--out", rerun)).status,
        0,
      );
      assert.deepEqual(
        read(rerun, "pasted.csv")
          .trim()
          .split("\n")
          .slice(1)
          .map((line) => Number(line.split(",")[1])),
        moved,
      );
    });

    await t.test("impossible settings are explained, and an address is only text", async () => {
      await page.locator("input[name=secondaryQos]").fill("20");
      assert.match(await page.locator(".pair-text").innerText(), /Infeasible: .* dB short/);
      await other.open(file, "#preset=<img src=x>");
      assert.match(await other.page.getByRole("alert").innerText(), /Unknown preset "<img src=x>"/);
    });

    await t.test("choosing lte opens on a feasible pair", async () => {
      const wanted = await expected(parameters("lte", FEW), 250, 50);
      await other.open(file);
      await other.page.locator("select[name=preset]").selectOption("lte");
      agree(await shown(other.page), wanted);
      await other.open(file, "#preset=lte");
      agree(await shown(other.page), wanted);
    });

    await t.test(
      "on a phone the plot that a slider moves is in view above it, with one axis of θ",
      async () => {
        await other.open(file, "", { width: 375, height: 667 });
        await shown(other.page);
        for (const [name, value, panel] of [
          ["seed", "3", "network"],
          ["primaryDistanceM", "300", "pair"],
          ["trials", "200", "wsp"],
        ]) {
          const slider = other.page.locator(`input[name=${name}]`);
          await slider.fill(value);
          const [plot, thumb] = [
            await other.page.locator(`.${panel} .js-plotly-plot`).boundingBox(),
            await slider.boundingBox(),
          ];
          assert.ok(plot.y > -1 && plot.y + plot.height < thumb.y && thumb.y < 667, name);
        }
        assert.equal(await other.page.locator(".pair .subplot").count(), 1);
      },
    );

    await t.test(
      "it starts where a copy of each script runs at the end of its output, as in VS Code",
      async () => {
        const outputs = JSON.parse(read(out, "explorer.ipynb")).cells.flatMap((cell) => cell.outputs ?? []);
        await other.open(newFile("blank.html", "<!doctype html><body>"), "", { width: 1280, height: 720 });
        await other.page.evaluate(
          (all) => {
            for (const html of all) {
              const container = document.body.appendChild(document.createElement("div"));
              container.innerHTML = html;
              for (const { textContent } of container.querySelectorAll("script"))
                container
                  .appendChild(Object.assign(document.createElement("script"), { textContent }))
                  .remove();
            }
          },
          outputs.map(({ data }) => data["text/html"]),
        );
        agree(await shown(other.page), await expected(parameters("calibrated", FEW)));
      },
    );
    assert.deepEqual([problems, other.problems], [[], []]);
  },
);

test(
  "the page runs standard channels and a user's rate table, also in its worker",
  { skip: noChromium },
  async (t) => {
    const [out, rateTableFile] = [newFolder(), newFile("rates.csv", "snr_db,efficiency\n0,1\n10,3\n20,6")];
    const flags = ["--preset", "urban-macro", "-p", "trials=100", "-p", `rateTableFile=${rateTableFile}`];
    assert.equal((await wsp("report", "explorer", "--out", out, ...flags)).status, 0);
    const browser = await launch();
    t.after(() => browser.close());
    const { page, problems, open } = await openOffline(browser, join(out, "explorer.html"));
    await page.locator("select[name=primaryChannel]").selectOption("umi");
    const params = parameters("urban-macro", {
      trials: 100,
      sampling: "deep-fades",
      rateTableFile,
      primaryChannel: "umi",
    });
    const wanted = await expected(params, 250, 50);
    agree(await shown(page), wanted);
    await open(join(out, "explorer.html"), new URL(page.url()).hash);
    agree(await shown(page), wanted);
    assert.deepEqual(problems, []);
  },
);
