import { delimiter, join } from "node:path";
import { homedir } from "node:os";
import { tryStat } from "../files/read";
import { InputError } from "../model/errors";

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
  "microsoft-edge-stable",
];

/** Without this flag, a browser that is being driven parses Plotly again for each stack trace that it notes. */
export const PARSE_ONCE = "--js-flags=--no-enable-lazy-source-positions";

/** Where Chrome, Chromium or Edge may be, in the order of choice. */
export function browserPlaces(platform: string, env: NodeJS.ProcessEnv, home: string): string[] {
  const within = (folders: (string | undefined)[], files: string[]): string[] =>
    files.flatMap((file) => folders.flatMap((folder) => (folder ? join(folder, file) : [])));
  const path = (env.PATH ?? "").split(delimiter);
  if (platform === "win32") {
    const programs = [
      "Google/Chrome/Application/chrome.exe",
      "Chromium/Application/chrome.exe",
      "Microsoft/Edge/Application/msedge.exe",
    ];
    const folders = [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA];
    return [...within(folders, programs), ...within(path, ["chrome.exe", "msedge.exe"])];
  }
  const apps = ["Google Chrome", "Chromium", "Microsoft Edge"].map(
    (app) => `${app}.app/Contents/MacOS/${app}`,
  );
  return platform === "darwin"
    ? [...within(["/Applications", join(home, "Applications")], apps), ...within(path, COMMANDS)]
    : [
        ...within([...path, "/snap/bin"], COMMANDS),
        "/opt/google/chrome/chrome",
        "/opt/microsoft/msedge/msedge",
      ];
}

/** The browser that WSP_CHROMIUM names, or else an installed one. */
export function findBrowser(): string {
  const named = process.env.WSP_CHROMIUM;
  const candidates = named ? [named] : browserPlaces(process.platform, process.env, homedir());
  const found = candidates.find((path) => tryStat(path)?.isFile());
  if (found) return found;
  throw new InputError(
    `PDF, SVG and PNG need a browser, and ${named ? `WSP_CHROMIUM names ${named}, which is no file` : "none was found"}. ` +
      "Install Chrome, Chromium or Edge (on Debian: apt install chromium), or set WSP_CHROMIUM to its path. " +
      "--format pgfplots needs none.",
  );
}
