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
  const version = root && newestSdk(root);
  if (dotnet && root && version && Number.parseInt(version, 10) >= OLDEST_SDK) return { root, dotnet, version };
  throw new SetupError(
    "no-sdk",
    version ? `The newest .NET SDK here is ${version}.` : "No .NET SDK was found.",
    `Install the .NET ${OLDEST_SDK} SDK from https://dot.net and put \`dotnet\` on PATH.`,
  );
}

/** An SDK that the operator named by the folder of its `dotnet`. */
export function sdkAt(root: string): Sdk {
  const version = newestSdk(root);
  if (version) return { root, dotnet: path.join(root, "dotnet"), version };
  throw new SetupError("no-sdk", `${root} holds no .NET SDK.`, "Name the folder that has `dotnet` and `sdk/`.");
}

function newestSdk(root: string): string | undefined {
  const versions = existsSync(path.join(root, "sdk")) ? readdirSync(path.join(root, "sdk")) : [];
  return versions.filter((name) => valid(name)).sort(rcompare)[0];
}

/** Lays out /dotnet in a sandbox: the SDK's launcher, which starts every release, over the given frameworks. */
export function dotnetMounts(sdk: Sdk, sharedFolder: string): Mount[] {
  return [
    { source: sdk.dotnet, target: "/dotnet/dotnet" },
    { source: path.join(sdk.root, "host"), target: "/dotnet/host" },
    { source: sharedFolder, target: "/dotnet/shared" },
  ];
}
