// Damaged, odd and large .npz and .mat files, against what NumPy and SciPy make of them.
import assert from "node:assert/strict";
import { appendFileSync, closeSync, openSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { readArrayFile } from "../../dist/files/arrays/array-file.js";
import { NpzWriter } from "../../dist/files/arrays/npz.js";
import { MatWriter } from "../../dist/files/arrays/mat.js";
import { listMembers, memberHeader, zipDirectory } from "../../dist/files/arrays/zip.js";
import { InputError } from "../../dist/model/errors.js";
import { newFile, newFolder, run } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { noOctave, python } from "../helpers/python.mjs";

/** All arrays of a file as lists, or the message that refuses it. */
function ourVerdict(path) {
  try {
    const file = readArrayFile(path);
    return Object.fromEntries(file.names.map((name) => [name, [...file.get(name).values]]));
  } catch (error) {
    assert.ok(error instanceof InputError, error);
    return error.message;
  }
}

const ARRAYS = `rng = np.random.default_rng(5)
arrays = {"key": rng.integers(2**52, size=30), "partner": rng.integers(4, size=(30, 3)), "theta": rng.random((30, 3))}
np.savez("stored.npz", **arrays)
np.savez_compressed("deflated.npz", **arrays)
scipy.io.savemat("plain.mat", arrays)
scipy.io.savemat("packed.mat", arrays, do_compression=True)
`;

/** Each copy has a flipped bit, a zeroed run, a lost run or a lost end. SciPy may crash on a file without checksums, so it reads those in a fork. */
const DAMAGE = `import os, warnings
warnings.simplefilter("ignore")
def lists(path):
    read = dict(np.load(path)) if path.endswith("npz") else scipy.io.loadmat(path)
    return {name: array.astype(float).ravel().tolist() for name, array in read.items() if not name.startswith("__")}
def attempt(path):
    try:
        return json.dumps(lists(path), allow_nan=False)
    except Exception:
        return "null"
def verdict(path):
    if not path.endswith("plain.mat"):
        return json.loads(attempt(path))
    source, sink = os.pipe()
    if not os.fork():
        os.write(sink, attempt(path).encode())
        os._exit(0)
    os.close(sink)
    with open(source) as answer:
        text = answer.read()
    os.wait()
    return json.loads(text or "null")
verdicts = {}
for name in ["stored.npz", "deflated.npz", "plain.mat", "packed.mat"]:
    whole = open(name, "rb").read()
    verdicts[name] = {"whole": lists(name), "copies": {}}
    for i in range(80):
        # Half of the faults are at the two ends, where the headers are.
        at = rng.integers(len(whole)) if i % 8 < 4 else rng.integers(-200, 200) % len(whole)
        run = min(rng.choice([1, 8, 512]), len(whole) - at)
        new, skipped = [(bytes([whole[at] ^ 1 << rng.integers(8)]), 1), (bytes(run), run), (b"", run), (b"", len(whole))][i % 4]
        with open(f"{i}-{name}", "wb") as copy:
            copy.write(whole[:at] + new + whole[at + skipped:])
        verdicts[name]["copies"][f"{i}-{name}"] = verdict(f"{i}-{name}")
print(json.dumps(verdicts))`;

describe("a file of arrays", { skip: noPython }, () => {
  const posix = { skip: process.platform === "win32" };

  test(
    "with seeded damage is refused where NumPy or SciPy refuses it, and else read as there",
    posix,
    async () => {
      const cwd = newFolder();
      for (const [name, { whole, copies }] of Object.entries(
        JSON.parse(await python(cwd, ARRAYS + DAMAGE)),
      )) {
        assert.deepEqual(ourVerdict(join(cwd, name)), whole);
        const counts = { refused: 0, read: 0, stricter: 0 };
        for (const [copy, theirs] of Object.entries(copies)) {
          const ours = ourVerdict(join(cwd, copy));
          if (typeof ours === "string") counts[theirs ? "stricter" : "refused"]++;
          else {
            counts.read++;
            assert.deepEqual(ours, theirs, copy);
            // A .mat file without compression has no checksum.
            if (name !== "plain.mat")
              for (const [array, values] of Object.entries(ours))
                assert.deepEqual(values, whole[array], copy);
          }
        }
        assert.ok(
          counts.refused >= 40 && counts.read > 0 && counts.stricter <= 8,
          `${name} ${JSON.stringify(counts)}`,
        );
      }
    },
  );

  test("is refused for a zeroed block, a wrong header or a wrong length, with the cause", async () => {
    const cwd = newFolder();
    await python(
      cwd,
      `${ARRAYS}import io, zipfile
for name in ["stored.npz", "deflated.npz", "packed.mat"]:
    whole = bytearray(open(name, "rb").read())
    whole[-750:-238] = bytes(512)
    open(f"zeroed-{name}", "wb").write(whole)
npy = io.BytesIO()
np.save(npy, arrays["theta"])
for name, old, new in [
    ("version", b"NUMPY\\x01", b"NUMPY\\x07"),
    ("order", b"'fortran_order'", b"'fortran_other'"),
    ("shape", b"(30, 3)", b"[30, 3]"),
    ("length", b"(30, 3)", b"(31, 3)"),
]:
    with zipfile.ZipFile(f"{name}.npz", "w") as archive:
        archive.writestr("theta.npy", npy.getvalue().replace(old, new))
    np.testing.assert_raises(ValueError, lambda: np.load(f"{name}.npz")["theta"])
with zipfile.ZipFile("bzip.npz", "w", zipfile.ZIP_BZIP2) as archive:
    archive.writestr("theta.npy", npy.getvalue())
open("zeros.mat", "wb").write(open("plain.mat", "rb").read() + bytes(64))`,
    );
    const hdf5 = `${"MATLAB 7.0 MAT-file, HDF5 schema 0.05".padEnd(124)}\0\x02IM`.padEnd(512, "\0");
    newFile("hdf5.mat", Buffer.from(`${hdf5}\x89HDF\r\n\x1a\n`.padEnd(900, "\0"), "latin1"), cwd);
    for (const [name, message] of Object.entries({
      "zeroed-stored.npz": /the checksum \(CRC-32\) of theta.npy is wrong/,
      "zeroed-deflated.npz": /damaged: .*checksum/,
      "zeroed-packed.mat": /damaged: .*checksum/,
      "version.npz": /theta has version 7.0/,
      "order.npz": /the header of theta lacks/,
      "shape.npz": /the header of theta lacks/,
      "length.npz": /theta has 720 bytes, and its shape needs 744/,
      "bzip.npz": /packed in an unknown way/,
      "zeros.mat": /no whole variable at byte/,
      "hdf5.mat": /HDF5 file, as of version 7\.3.* option -v7/,
    }))
      assert.match(ourVerdict(join(cwd, name)), message);
  });

  test("is read with ZIP64 records, a comment, later headers, truth values and no rows", async () => {
    const cwd = newFolder();
    await python(
      cwd,
      `import zipfile
zipfile.ZIP64_LIMIT = 10  # As in a file past 2 GB
with zipfile.ZipFile("odd.npz", "w") as archive:
    archive.comment = b"a comment"
    for name, array, version in [("a", [1.5, 2], (1, 0)), ("b", [True, False], (2, 0)), ("c", 7, (3, 0)), ("d", [], (1, 0))]:
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.lib.format.write_array(member, np.array(array), version)
assert b"PK\\x06\\x06" in open("odd.npz", "rb").read()`,
    );
    assert.deepEqual(ourVerdict(join(cwd, "odd.npz")), { a: [1.5, 2], b: [1, 0], c: [7], d: [] });
  });
});

test(
  "Octave's HDF5 file gets the advice, and its other variables are passed over",
  { skip: noOctave },
  async () => {
    const cwd = newFolder();
    const code = `key = [3; 4]; word = 'θ'; list = {1, 'a'}; thin = sparse(2, 2); wave = 1i; none = []; flags = true(1, 3);
    byte = int8(5); s.a = 1; save -hdf5 five.mat key; save -v6 six.mat; save -v7 seven.mat`;
    await run("octave", ["-q", "--eval", code], { cwd });
    assert.match(ourVerdict(join(cwd, "five.mat")), /HDF5 file.* option -v7/);
    for (const name of ["six.mat", "seven.mat"]) {
      const file = readArrayFile(join(cwd, name));
      const values = ["key", "none", "flags", "byte"].map((array) => [...file.get(array).values]);
      assert.deepEqual(values, [[3, 4], [], [1, 1, 1], [5]]);
      assert.throws(() => file.get("wave"), /no array of real numbers/);
    }
  },
);

/** Each writes `key` near the end of 4 GB, and leaves a hole before it, which takes no room on the disk. */
const SPARSE_WRITERS = {
  "large.mat"(writeAt, key) {
    const zeros = { shape: [1, 249e6] };
    const writer = new MatWriter(writeAt, { byNetwork: { first: zeros, second: zeros, key }, shared: {} }, 1);
    writer.writeRows("key", key, 0);
    writer.finish(() => 0);
  },
  "large.npz"(writeAt, key) {
    const small = Buffer.alloc(1000);
    new NpzWriter((bytes, at) => small.set(bytes, at), { byNetwork: {}, shared: { key } }, 0).finish();
    const [member] = listMembers(small);
    const whole = small.subarray(0, memberHeader(member).length + member.size);
    const start = 3.99e9;
    for (const at of [0, start]) writeAt(whole, at);
    writeAt(zipDirectory([{ ...member, start }], start + whole.length), start + whole.length);
  },
};

test("a file of 4 GB is read, until it changes", { skip: process.platform !== "linux" }, () => {
  const key = { shape: [1], values: Float64Array.of(2 ** 51 + 1) };
  for (const [name, write] of Object.entries(SPARSE_WRITERS)) {
    const path = join(newFolder(), name);
    const descriptor = openSync(path, "w");
    write((bytes, at) => writeSync(descriptor, bytes, 0, bytes.length, at), key);
    closeSync(descriptor);
    assert.ok(statSync(path).size > 3.9e9);
    const file = readArrayFile(path);
    assert.deepEqual(file.get("key").values, key.values);
    appendFileSync(path, "more");
    assert.throws(() => file.get("key"), /was changed while it was in use/);
  }
});
