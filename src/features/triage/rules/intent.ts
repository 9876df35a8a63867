// Whether a behaviour that was reproduced looks meant. Only a maintainer knows; this says what the runs suggest.

import { quote } from "../../../platform/support/text.js";
import { majorOf } from "../../../platform/support/versions.js";
import type { ReproEvidence } from "../../repro/index.js";
import { storyOf } from "../../repro/index.js";

export interface Intent {
  intended: boolean;
  why: string;
}

// The design guidelines forbid an API to throw these.
const SLIPS = /\.(NullReference|IndexOutOfRange|AccessViolation|InvalidProgram)Exception$/;
const ANNOUNCED = /\baka\.ms\/|\bno longer\b|\b(has|have) been (removed|disabled)\b|\b(is|are) (obsolete|disabled)\b/i;

export function intentOf(repro: ReproEvidence): Intent | undefined {
  const { library, regression, runs } = storyOf(repro);
  const bad = runs.filter(({ standing }) => standing === "bad");
  const run = bad.find(({ version }) => version === regression?.firstBad) ?? bad.at(-1);
  const { type = "", message = "" } = run?.exception ?? {};
  // With no framework frame, the reporter's own code threw.
  const inside = repro.frames.length > 0;
  if (inside && SLIPS.test(type))
    return {
      intended: false,
      why: `${quote(type.split(".").at(-1) ?? "")} comes from inside the ${library ? "library" : "framework"}`,
    };
  if (!regression) return undefined;
  if (inside && (ANNOUNCED.test(message) || type.endsWith(".PlatformNotSupportedException")))
    return { intended: true, why: "the exception says that it is not supported" };
  if (run?.outcome === "timeout") return { intended: false, why: "it used to end, and now does not" };
  const line = (version: string): string => version.split(".", 2).join();
  if (line(regression.lastGood) === line(regression.firstBad))
    return { intended: false, why: `it came with a ${library ? "patch release" : "servicing patch"}` };
  return undefined;
}

/** The release's list in dotnet/docs. */
export function breakingChangesUrl(version: string): string {
  const major = majorOf(version);
  return `https://learn.microsoft.com/dotnet/core/compatibility/${major < 10 ? `${major}.0` : major}`;
}
