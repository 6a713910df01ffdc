import { join } from "node:path";
import { findPython } from "../../dist/notebook/python.js";
import { pinnedJupyter } from "../../dist/notebook/jupyter.js";
import { skipUnless } from "./browser.mjs";
import { newFolder, ROOT } from "./files.mjs";

export const noPython = skipUnless(
  findPython(),
  "needs Python 3.11 or later: install it (apt-get install python3 python3-venv)",
);

/** The command `jupyter` of the pinned environment. */
export const jupyter = () => pinnedJupyter(ROOT);

/** An environment in which Jupyter reads and writes nothing of the user's. */
export function isolatedEnv() {
  const folder = newFolder();
  const names = ["JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"];
  return {
    ...process.env,
    JUPYTER_PATH: "",
    ...Object.fromEntries(names.map((name) => [name, join(folder, name)])),
  };
}
