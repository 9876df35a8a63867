import { expect, test } from "vitest";
import { buildKey } from "../../../src/engine/build/compilation.js";

const pack = (version, file = "ref/System.Runtime.dll") => `/packages/microsoft.netcore.app.ref/${version}/${file}`;
const keyOn = (reference, generators = []) =>
  buildKey({ sources: { "A.cs": "" }, references: [reference], generators });

test("patches of a release share a build, unless their assemblies or generators can differ", () => {
  expect(keyOn(pack("8.0.0"))).toBe(keyOn(pack("8.0.34")));
  expect(keyOn(pack("8.0.0"))).not.toBe(keyOn(pack("9.0.0")));
  expect(keyOn(pack("5.0.0"))).not.toBe(keyOn(pack("5.0.17")));
  expect(keyOn("/packages/acme/8.0.0/a.dll")).not.toBe(keyOn("/packages/acme/8.0.1/a.dll"));
  const generating = (version) => keyOn(pack(version), [pack(version, "analyzers/Json.dll")]);
  expect(generating("8.0.0")).not.toBe(generating("8.0.34"));
});
