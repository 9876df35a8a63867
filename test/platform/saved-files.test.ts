import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../src/platform/support/errors.js";
import { readZip } from "../../src/platform/support/saved-files.js";

const zip = (entries) => Buffer.from(zipSync(entries));
const BYTE = new Uint8Array(1);

test.each([
  [{ "../up.cs": BYTE }, "reaches outside its folder, `../up.cs`"],
  [{ "C:\\root.cs": BYTE }, "reaches outside"],
  [{ "big.txt": new Uint8Array(17 * 2 ** 20) }, "more than 16 MiB"],
  [Object.fromEntries(Array.from({ length: 2001 }, (_, index) => [`${index}.cs`, BYTE])), "more than 2000 files"],
  [{ [`${"a".repeat(261)}`]: BYTE }, "more than 260 characters"],
])("an archive past a limit is refused by name (%#)", async (entries, message) => {
  await expect(readZip(zip(entries), "app.zip")).rejects.toThrow(message);
});

test("build output and binaries are left out, and count towards no limit", async () => {
  const files = await readZip(
    zip({ "A\\A.cs": BYTE, "A/bin/big.json": new Uint8Array(17 * 2 ** 20), "lib/Old.dll": BYTE }),
    "app.zip",
  );
  expect([...files.keys()]).toEqual(["A/A.cs"]);
});

test("a damaged archive is refused, or gives only paths inside its folder", async () => {
  const whole = zip({ "a/b.cs": Buffer.from("class B { }".repeat(20)), "c.txt": BYTE });
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(damage, async (changes) => {
    const archive = Buffer.from(whole);
    for (const [at, byte] of changes) archive[at] = byte;
    const files = await readZip(archive, "app.zip").catch((error) =>
      error instanceof InputError ? new Map() : Promise.reject(error),
    );
    expect([...files.keys()].filter((name) => /^\/|(^|\/)\.\.(\/|$)/.test(name))).toEqual([]);
  });
  await fc.assert(property, { seed: 19, numRuns: 300 });
});

test("what is zipped is read back, with either kind of slash", async () => {
  const name = fc
    .array(fc.stringMatching(/^[A-Z][a-zé ]{0,6}X$/), { minLength: 1, maxLength: 3 })
    .map((parts) => `${parts.join("/")}.cs`);
  const property = fc.asyncProperty(
    fc.dictionary(name, fc.uint8Array()),
    fc.constantFrom("/", "\\"),
    async (files, slash) => {
      const entries = Object.entries(files);
      const archive = zip(Object.fromEntries(entries.map(([file, bytes]) => [file.replaceAll("/", slash), bytes])));
      expect(await readZip(archive, "app.zip")).toEqual(
        new Map(entries.map(([file, bytes]) => [file, Buffer.from(bytes)])),
      );
    },
  );
  await fc.assert(property, { seed: 20, numRuns: 100 });
});
