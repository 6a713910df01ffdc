import { spawnSync } from "node:child_process";
import { cpSync, existsSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { stamp } from "./stamp.mjs";

const require = createRequire(import.meta.url);

const built = stamp("dist/.stamp", ["src", "scripts", "tsconfig.json", "package.json"]);
if (!built.current) {
  rmSync("dist", { recursive: true, force: true });
  const tsc = spawnSync(process.execPath, [require.resolve("typescript/lib/tsc.js")], { stdio: "inherit" });
  if (tsc.status !== 0) process.exit(tsc.status ?? 1);
  cpSync("src/notebook/assets", "dist/notebook/assets", { recursive: true });
  // Every report carries Plotly, and plotly.js-dist is twice this size as published.
  await build({
    entryPoints: [require.resolve("plotly.js-dist")],
    outfile: "dist/notebook/assets/plotly.min.js",
    minify: true,
    legalComments: "inline",
    logLevel: "error",
  });
  built.write();
}

// A plain tslab kernel cannot resolve a package's own name, and the notebooks import "wsp-lab".
const link = "node_modules/wsp-lab";
if (!existsSync(link) || realpathSync(link) !== realpathSync(".")) {
  rmSync(link, { force: true });
  symlinkSync(process.platform === "win32" ? process.cwd() : "..", link, "junction");
}
