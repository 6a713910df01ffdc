import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { renderMarkdown } from "../../dist/report/markdown.js";
import { escapeMarkdown } from "wsp-lab/display";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { newFile, newFolder, newNotebook, read, wsp } from "../helpers/files.mjs";

const PNG =
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";
const render = (text) => renderMarkdown(text, { folder: newFolder(), macros: {}, warn() {} });
const formulas = (text) => render(text).match(/class="katex"/g)?.length ?? 0;

test("maths is found where JupyterLab finds it, and nowhere else", () => {
  for (const text of [
    "the $N$th",
    "5$\\times$3",
    "$ x $",
    "\\\\(x^2\\\\)",
    "\\\\[x\\\\]",
    "<div>$a_1 * b_2 * c$</div>",
    "| a |\n|---|\n| $|h|^2$ |",
    "\\begin{align}a&=b\\\\c&=d\\end{align}",
    "so \\begin{equation}\na=b \\label{e:x_1}\n\\end{equation}",
    "$$\n\\begin{align}a&=b\\end{align}\n$$",
    "\\begin{eqnarray}a&=&b\\end{eqnarray}",
    "> $$\n> a\n> $$",
    "$\\newcommand{\\R}{\\mathbb{R}}\\DeclareMathOperator{\\tr}{tr}\\R \\tr \\mbox{a}$",
  ]) {
    assert.equal(formulas(text), 1, text);
    assert.doesNotMatch(render(text), /katex-error|#cc0000|<em>|&gt;/, text);
  }
  for (const text of [
    "$5 and $10",
    "\\$x\\$",
    "`$x$`",
    "```sh\necho $a$b\n```",
    "    $a$",
    "$a\n\nb$",
    '<a title="$x$">a</a>',
  ])
    assert.deepEqual([formulas(text), /maths/.test(render(text))], [0, false], text);
  const users = "$x$ \\(y\\) <b>z</b> \\begin{align}a\\end{align}";
  assert.equal(
    render(escapeMarkdown(users)).trim(),
    `<p>${users.replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</p>`,
  );
});

test("harmless HTML stays, and the rest goes", () => {
  assert.match(
    render('p<sub>max</sub><br><span style="color:red">a</span> https://example.org'),
    /<sub>max<\/sub><br \/><span style="color:red">.*<a href="https/,
  );
  assert.match(render("<details><summary>a</summary>b"), /<\/details>/);
  const html = render(
    '<!-- private --><script>run()</script><b onclick="run()" style="background:url(x)">a</b>\n\n[b](javascript:run())',
  );
  assert.doesNotMatch(html, /private|run|url/);
  assert.match(
    render(`![](${encodeURI(newFile("secret.txt", "x"))}) ![](absent.png)`),
    /not an image[^]*absent.png is left out: there is no such file/,
  );
});

test(
  "a page shows images, unusual outputs and figures as they were meant",
  { skip: noChromium },
  async (t) => {
    const folder = newFolder();
    newFile("a dot.png", Buffer.from(PNG, "base64"), folder);
    const path = newNotebook(
      "study",
      [
        {
          markdown:
            '# Study\n\nFirst <!-- private --> ![a](attachment:p.png)\n\n![b](a%20dot.png) <img src="a dot.png" width="16">',
          attachments: { "p.png": { "image/png": PNG } },
        },
        `import { display } from "tslab";
     display.raw("application/json", { key: 1 } as any);
     display.javascript("document.title = 'ran'");
     display.svg('<svg width="9" height="9"><circle r="9"/></svg>');
     for (const percent of [10, 50, 100]) process.stdout.write("\\r" + percent + "%");`,
        String.raw`import * as ui from "wsp-lab/display";
     const data = [{ x: Float64Array.of(100, 200, 400), y: Int32Array.of(4, 1, 9) }];
     const layout = { title: "From $5 to $10", xaxis: { title: "$\\theta$" }, yaxis: { title: { text: "$p_{\\max}^2 < 1$ (W)" } } };
     ui.showFigure({ data, layout }, { columns: ["a"], values: [[Infinity], [-Infinity], [NaN], [1]] });`,
      ],
      folder,
    );
    const out = newFolder();
    const { status, stderr } = await wsp("report", path, "--out", out);
    assert.equal(status, 0, stderr);
    assert.equal(read(out, "study.csv"), 'a\nInfinity\n-Infinity\n""\n1\n');
    assert.doesNotMatch(read(out, "study.html").split("<script>")[0], /private/);

    const browser = await launch();
    t.after(() => browser.close());
    const { page, problems, open } = await openOffline(browser, join(out, "study.html"));
    assert.deepEqual(await page.$$eval("img", (all) => all.map((image) => image.naturalWidth)), [1, 1, 1, 9]);
    assert.deepEqual(await page.locator("pre.stream").allInnerTexts(), ['{\n  "key": 1\n}', "100%"]);
    assert.match(await page.locator(".missing").innerText(), /javascript cannot be shown/);
    await page.locator(".point").first().waitFor();
    assert.deepEqual(await page.$eval(".plot", (plot) => plot.calcdata[0].map(({ x, y }) => [x, y])), [
      [100, 4],
      [200, 1],
      [400, 9],
    ]);
    const titles = await page.$$eval(".gtitle, .xtitle, .ytitle", (all) =>
      all.map((title) => title.textContent.replaceAll("\u200b", "")),
    );
    assert.deepEqual(
      [titles, await page.title(), problems],
      [["From $5 to $10", "θ", "pmax2 < 1 (W)"], "Study", []],
    );
    await open(join(out, "index.html"));
    assert.deepEqual(problems, []);
  },
);
