import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { browserPlaces, PARSE_ONCE } from "../../dist/export/find-browser.js";

const executablePath = [
  process.env.WSP_CHROMIUM,
  ...browserPlaces(process.platform, process.env, homedir()),
].find((path) => path && existsSync(path));

/** The `skip` option for a test that lacks something: the advice, or false. In CI nothing may be skipped. */
export function skipUnless(present, advice) {
  if (!present && process.env.CI === "true")
    throw new Error(`CI=true, so this may not be skipped: ${advice}`);
  return present ? false : advice;
}

export const noChromium = skipUnless(
  executablePath,
  "needs Chromium: install it (apt-get install chromium), or set WSP_CHROMIUM to Chrome's path",
);

export function launch() {
  const args = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    PARSE_ONCE,
  ];
  return chromium.launch({ executablePath, args });
}

/**
 * Opens a file with the network blocked. `problems` collects errors, and requests for anything else. `open` loads
 * another file into the same page, which is quicker than a new one.
 */
export async function openOffline(browser, path, { hash = "", ...options } = {}) {
  let url;
  const page = await (await browser.newContext({ offline: true, ...options })).newPage();
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => {
    if (!request.url().startsWith(url) && !/^(data|blob):/.test(request.url()))
      problems.push(`requested ${request.url()}`);
  });
  const open = async (file, fragment = "", viewport) => {
    if (url) await page.goto("about:blank"); // Or a change of the fragment alone would load nothing.
    if (viewport) await page.setViewportSize(viewport);
    await page.goto((url = pathToFileURL(file).href) + fragment);
  };
  await open(path, hash);
  return { page, problems, open };
}
