import fs from "node:fs";
import { join } from "node:path";

/** Links node_modules/wsp-lab to `root`. A plain tslab kernel cannot resolve a package's own name, and the notebooks use it. */
export function linkSelf(root) {
  const link = join(root, "node_modules", "wsp-lab");
  if (fs.existsSync(link) && fs.realpathSync(link) === fs.realpathSync(root)) return;
  // After the folder has moved the link may dangle, and rmSync of Node 24.12 leaves such a link in place.
  if (fs.lstatSync(link, { throwIfNoEntry: false })) fs.unlinkSync(link);
  fs.symlinkSync(process.platform === "win32" ? root : "..", link, "junction");
}
