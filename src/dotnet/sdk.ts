import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import rcompare from "semver/functions/rcompare.js";
import valid from "semver/functions/valid.js";
import type { Mount } from "../sandbox/spec.js";
import { SetupError } from "../support/errors.js";
import { findExecutable } from "../support/executables.js";

const OLDEST_SDK = 10;

export interface Sdk {
  root: string;
  dotnet: string;
  version: string;
}

export function findSdk(): Sdk {
  const dotnet = findExecutable("dotnet", [process.env.DOTNET_ROOT ?? "", path.join(homedir(), ".dotnet")]);
  const root = dotnet && path.dirname(dotnet);
  const versions = root && existsSync(path.join(root, "sdk")) ? readdirSync(path.join(root, "sdk")) : [];
  const [version] = versions.filter((name) => valid(name)).sort(rcompare);
  if (dotnet && root && version && Number.parseInt(version, 10) >= OLDEST_SDK) return { root, dotnet, version };
  throw new SetupError(
    "no-sdk",
    version ? `The newest .NET SDK here is ${version}.` : "No .NET SDK was found.",
    `Install the .NET ${OLDEST_SDK} SDK from https://dot.net and put \`dotnet\` on PATH.`,
  );
}

/** Lays out /dotnet in a sandbox: the SDK's launcher, which starts every release, over the given frameworks. */
export function dotnetMounts(sdk: Sdk, sharedFolder: string): Mount[] {
  return [
    { source: sdk.dotnet, target: "/dotnet/dotnet" },
    { source: path.join(sdk.root, "host"), target: "/dotnet/host" },
    { source: sharedFolder, target: "/dotnet/shared" },
  ];
}
