// PDF, SVG and PNG. The browser gets our own Plotly and a figure's data, and no part of the report's page.
import { chromium, type Browser, type Page } from "playwright-core";
import { asset } from "../display/assets";
import type { Picture } from "../display/paper/draw";
import type { Plotly } from "../display/paper/drawn";
import type { Plot } from "../display/plot";
import { InputError } from "../model/errors";
import { findBrowser, PARSE_ONCE } from "./find-browser";
import { withPageWidth } from "./pdf-page";

export type PictureFormat = "pdf" | "svg" | "png";

interface PageGlobals {
  readonly Plotly: Plotly;
  readonly wspPaper: typeof import("../display/paper/bundle");
}

const NO_NETWORK = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-quic"];
const POLICY =
  "default-src 'none'; img-src data: blob:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'";
const DRAW_TIMEOUT_S = 60;
/** A page is printed this much wider, so that its rounding cuts nothing off. */
const SPARE_PT = 2;

const firstLine = (error: unknown): string =>
  (error as Error).message.split("\n")[0].replace(/^\w+\.\w+: /, "");

/** A browser that cannot reach the network. */
export class FigureRenderer {
  private constructor(
    private readonly browser: Browser,
    private readonly plotPage: Page,
    private readonly pdfPage: Page,
  ) {}

  static async open(): Promise<FigureRenderer> {
    const executablePath = findBrowser();
    // Without hinting, text is as wide on paper as it was measured.
    const options = { executablePath, args: [...NO_NETWORK, "--font-render-hinting=none", PARSE_ONCE] };
    // Chromium has no sandbox for root, nor in many containers.
    const browser = await chromium
      .launch({ ...options, chromiumSandbox: process.getuid?.() !== 0 })
      .catch(() => chromium.launch(options))
      .catch((error) => {
        throw new InputError(
          `The browser ${executablePath} did not start: ${firstLine(error)}. WSP_CHROMIUM can name another.`,
        );
      });
    const context = await browser.newContext({ offline: true });
    await context.route("**", (route) => route.abort());
    const [plotPage, pdfPage] = await Promise.all([context.newPage(), context.newPage()]);
    await plotPage.setContent(sheet(""));
    for (const name of ["plotly.min.js", "paper.js"]) await plotPage.addScriptTag({ content: asset(name) });
    return new FigureRenderer(browser, plotPage, pdfPage);
  }

  /** @throws InputError with the cause, if the figure cannot be drawn. */
  async draw(
    plot: Plot,
    format: PictureFormat,
    widthPt: number,
  ): Promise<{ bytes: Buffer; notes: string[] }> {
    if (
      plot.data.some(
        ({ type = "" }) => /geo|map(box)?$|choropleth/.test(type) && type !== "heatmap" && type !== "treemap",
      )
    )
      throw new InputError("a map needs the network");
    const drawing = this.plotPage.evaluate(
      async ([json, widthPt, wantsPng, timeoutS]) => {
        const { Plotly, wspPaper } = window as unknown as PageGlobals;
        const late = new Promise<never>((_, fail) =>
          setTimeout(fail, 1000 * timeoutS, new Error("it took too long")),
        );
        const picture = await Promise.race([wspPaper.drawForPaper(Plotly, JSON.parse(json), widthPt), late]);
        if (!wantsPng) return { picture };
        const reader = new FileReader();
        reader.readAsDataURL(await wspPaper.renderPng(picture));
        await new Promise((done) => (reader.onload = done));
        return { picture, png: String(reader.result).split(",")[1] };
      },
      [JSON.stringify(plot), widthPt, format === "png", DRAW_TIMEOUT_S] as const,
    );
    const { picture, png } = await drawing.catch((error) => {
      throw new InputError(`Plotly could not draw it (${firstLine(error)})`);
    });
    const bytes = png
      ? Buffer.from(png, "base64")
      : format === "svg"
        ? Buffer.from(`${picture.svg}\n`)
        : await this.print(picture);
    return { bytes, notes: picture.notes };
  }

  private async print({ svg, widthPt, heightPt }: Picture): Promise<Buffer> {
    const style = `@page{size:${widthPt + SPARE_PT}pt ${heightPt}pt;margin:0}body>svg{position:fixed;left:0;top:0}`;
    await this.pdfPage.setContent(
      sheet(`<style>${style}</style>${svg}`, POLICY.replace(/; script-src.*/, "")),
    );
    return withPageWidth(await this.pdfPage.pdf({ preferCSSPageSize: true, pageRanges: "1" }), widthPt);
  }

  close(): Promise<void> {
    return this.browser.close();
  }
}

function sheet(body: string, policy: string = POLICY): string {
  return `<!doctype html><meta http-equiv="Content-Security-Policy" content="${policy}"><title>Figure</title><body style="margin:0">${body}`;
}
