import { spawnSync } from "node:child_process";
import { cpSync, existsSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { stamp } from "./stamp.mjs";

const require = createRequire(import.meta.url);

/** Writes the kernels as JavaScript, so that the core needs no file access and bundles for a browser as it is. */
async function compileWasm() {
  const asc = await import("assemblyscript/asc");
  const flags =
    "-O3 --enable simd,nontrapping-f2i --runtime stub --noAssert --disableWarning 112 --outFile kernels.wasm".split(
      " ",
    );
  const { error } = await asc.main(["src/solver/wasm/index.ts", ...flags], {
    stderr: process.stderr,
    writeFile: (_, bytes) =>
      writeFileSync("dist/solver/wasm-code.js", `exports.code = Uint8Array.of(${bytes});\n`),
  });
  if (error) throw error;
}

const built = stamp("dist/.stamp", ["src", "scripts", "tsconfig.json", "package.json"]);
if (!built.current) {
  rmSync("dist", { recursive: true, force: true });
  const tsc = spawnSync(process.execPath, [require.resolve("typescript/lib/tsc.js")], { stdio: "inherit" });
  if (tsc.status !== 0) process.exit(tsc.status ?? 1);
  cpSync("src/notebook/assets", "dist/notebook/assets", { recursive: true });
  await compileWasm();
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
