import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { build } from "esbuild";
import { linkSelf } from "./link-self.mjs";
import { stamp } from "./stamp.mjs";

const require = createRequire(import.meta.url);

/** Writes the kernels as JavaScript, so that the core needs no file access and bundles for a browser as it is. */
async function compileWasm() {
  const asc = await import("assemblyscript/asc");
  const flags =
    "-O3 --enable simd,nontrapping-f2i --runtime stub --initialMemory 4 --noAssert --disableWarning 112 --outFile kernels.wasm".split(
      " ",
    );
  const { error } = await asc.main(["src/wasm/kernels/index.ts", ...flags], {
    stderr: process.stderr,
    writeFile: (_, bytes) => writeFileSync("dist/wasm/code.js", `exports.code = Uint8Array.of(${bytes});\n`),
  });
  if (error) throw error;
}

async function bundleAssets() {
  const assets = "dist/display/assets";
  cpSync("src/display/assets", assets, { recursive: true, filter: (path) => !path.endsWith(".mjs") });
  const options = { minify: true, legalComments: "inline", logLevel: "error" };
  // Every report carries Plotly, and plotly.js-dist is twice this size as published.
  await build({
    ...options,
    entryPoints: [require.resolve("plotly.js-dist")],
    outfile: `${assets}/plotly.min.js`,
  });
  // Zstandard packs it a fifth smaller than gzip, and needs 8 kB to unpack.
  const zstd = require("@bokuweb/zstd-wasm");
  await zstd.init();
  writeFileSync(`${assets}/plotly.min.js.zst`, zstd.compress(readFileSync(`${assets}/plotly.min.js`), 19));
  const bundled = { ...options, bundle: true, target: "es2022" };
  await build({
    ...bundled,
    entryPoints: ["unpack", "loader"].map((name) => `src/display/assets/${name}.mjs`),
    outdir: assets,
  });
  await build({
    ...bundled,
    entryPoints: ["src/display/paper/bundle.ts"],
    outfile: `${assets}/paper.js`,
    globalName: "wspPaper",
  });
  const wasm = {
    name: "wasm",
    setup: (bundler) =>
      bundler.onResolve({ filter: /^\.\/code$/ }, () => ({ path: resolve("dist/wasm/code.js") })),
  };
  const explorer = { entryPoints: ["src/display/explorer/bundle.ts"], outfile: `${assets}/explorer.js` };
  await build({
    ...bundled,
    ...explorer,
    globalName: "wspExplorer",
    plugins: [wasm],
  });
}

const built = stamp("dist/.stamp", ["src", "scripts", "tsconfig.json", "package.json"]);
if (!built.current) {
  rmSync("dist", { recursive: true, force: true });
  const tsc = spawnSync(process.execPath, [require.resolve("typescript/lib/tsc.js")], { stdio: "inherit" });
  if (tsc.status !== 0) process.exit(tsc.status ?? 1);
  for (const name of readdirSync("src/runtime/python").filter((each) => each.endsWith(".py")))
    cpSync(`src/runtime/python/${name}`, `dist/runtime/python/${name}`);
  await compileWasm();
  await bundleAssets();
  built.write();
}

linkSelf(process.cwd());
