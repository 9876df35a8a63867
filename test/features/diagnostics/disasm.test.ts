import { expect, test } from "vitest";
import { useTool } from "../../helpers/tools.js";

const PROGRAM = `for (int i = 0; i < 3; i++) Console.WriteLine(Prices.Label(Prices.Twice(i)));
static class Prices
{
    public static int Twice(int price) => price * 2;
    public static string Label(int price) => price > 2 ? "dear" : new object().ToString();
    public static int Era() {
#if NET10_0_OR_GREATER
        return 1234;
#else
        return 0;
#endif
    }
}`;

test("a method that is inlined or never called is listed fully optimised, and a diff has sizes", async () => {
  const { listings, diff, comment } = await useTool("disasm", PROGRAM, {
    method: ["Twice", "Prices.Era"],
    runtimes: ["8", "10"],
  });
  expect(listings.map(({ method, tier }) => `${/Twice|Era/.exec(method)} ${tier}`).toSorted()).toEqual([
    "Era FullOpts",
    "Era FullOpts",
    "Twice FullOpts",
    "Twice FullOpts",
  ]);
  expect(diff).toMatch(/^\+.*0x4D2/m);
  expect(diff).not.toContain("Twice");
  const [before, after] = listings.filter(({ method }) => method.includes("Era")).map(({ bytes }) => bytes);
  expect(comment).toMatch(new RegExp(`Era.* ${before} .* ${after}`));
});

test("addresses are no difference", async () => {
  const options = { method: "Label", runtimes: ["8"] };
  const [first, second] = await Promise.all([1, 2].map(() => useTool("disasm", PROGRAM, options)));
  expect(first.listings[0].text).toContain("call");
  expect(first.listings).toEqual(second.listings);
});

test("another tier can be chosen", async () => {
  const { listings } = await useTool("disasm", PROGRAM, { method: "Twice", runtimes: ["8"], tier: "tier0" });
  expect(listings).toMatchObject([{ tier: "Tier0" }]);
});

test("a misspelt method and a release without listings are explained", async () => {
  expect((await useTool("disasm", PROGRAM, { method: "Twise", runtimes: ["8"] })).reason).toMatch(
    /Did you mean.*Twice/,
  );
  expect((await useTool("disasm", PROGRAM, { method: "Twice", runtimes: ["6", "8"] })).comment).toContain(
    "Before .NET 7",
  );
});
