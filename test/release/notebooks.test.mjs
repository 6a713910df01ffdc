import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { newFile, newFolder, wsp } from "../helpers/files.mjs";
import { CONFIRMED, releaseFolder, VERSIONS } from "../helpers/release.mjs";
import { atLeast } from "../helpers/oracle.mjs";

for (const version of VERSIONS)
  describe(
    `the notebooks of ${version}, as a user copied them, give its reports' numbers`,
    { concurrency: 2 },
    () => {
      const [release, copies] = [releaseFolder(version), newFolder()];
      cpSync(join(release, "notebooks"), copies, { recursive: true });
      for (const packed of atLeast(2, readdirSync(join(release, "reports")))) {
        const notebook = packed.replace(".html.gz", ".ipynb");
        it(notebook, async () => {
          const report = newFile("report.html", gunzipSync(readFileSync(join(release, "reports", packed))));
          const { status, stdout, stderr } = await wsp(
            "verify",
            report,
            "--notebook",
            join(copies, notebook),
          );
          assert.equal(status, 0, stdout + stderr);
          assert.match(stdout, CONFIRMED);
        });
      }
    },
  );
