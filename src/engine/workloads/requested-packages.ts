// The packages that a report names, as far as they are allowed and of use.

import type { PackageRequest } from "../../report/project.js";
import { grantFor } from "../build/trust.js";
import type { Context } from "../context.js";
import type { PackageChoice } from "../model.js";

// Runners, analyzers and build tools. The test frameworks themselves are added when the code uses them.
const BUILD_ONLY =
  /^(xunit(\.(runner|v3|core|analyzers).*)?|nunit(3testadapter|\.analyzers)?|mstest(\..*)?|coverlet\..*|microsoft\.(net\.(test\.sdk|illink.*|compilers.*)|testing\..*|dotnet\.ilcompiler|sourcelink\..*|visualstudio\.azure\..*|aspnetcore\.app|netcore\.app)|.*\.analyzers)$/i;
const MAX_REQUESTED = 20;

export interface RequestedPackages {
  usable: PackageChoice[];
  refused: string[];
  missing: string[];
}

export async function requestedPackages(requests: PackageRequest[], context: Context): Promise<RequestedPackages> {
  const result: RequestedPackages = { usable: [], refused: [], missing: [] };
  for (const request of requests.filter(({ id }) => !BUILD_ONLY.test(id) && id.length <= 100)) {
    const full = result.usable.length + result.missing.length >= MAX_REQUESTED;
    if (full || !(await grantFor(request.id, context))) result.refused.push(request.id);
    else if ((await context.toolchain.feed.versions(request.id)).length === 0) result.missing.push(request.id);
    else result.usable.push(request);
  }
  return result;
}
