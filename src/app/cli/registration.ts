// Prepares Probot's page for registering the app. By default Probot sends GitHub no homepage, which GitHub refuses, a
// webhook address without its path and, outside the checkout, no permissions.
import {
  closeSync,
  copyFileSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parse, stringify } from "yaml";
import * as z from "zod";
import { bundled } from "../../platform/support/paths.js";
import { progress } from "./terminal.js";

/** Probot reads the manifest from the working folder, so this moves to one that holds a whole manifest. */
export function prepareRegistration(publicUrl: string | undefined, env: NodeJS.ProcessEnv = process.env): void {
  const base = publicUrl?.replace(/\/+$/, "");
  const hook = env.WEBHOOK_PROXY_URL || (base && base + (env.WEBHOOK_PATH || "/api/github/webhooks"));
  if (hook) env.NO_SMEE_SETUP = "true";
  else
    progress(
      "REPROBOT_PUBLIC_URL is not set, so Probot will offer a relay for webhooks that anyone with its address can read.",
    );
  if (!env.GH_ORG)
    progress(
      "The app will belong to your own account, and can be installed only there. For an organisation, set GH_ORG to its name.",
    );
  const manifest = {
    ...z.record(z.string(), z.unknown()).parse(parse(readFileSync(bundled("app.yml"), "utf8"))),
    url: base ?? `https://${env.GHE_HOST ?? "github.com"}`,
    ...(hook && { hook_attributes: { url: hook } }),
  };
  const folder = mkdtempSync(path.join(tmpdir(), "reprobot-registration-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(path.join(folder, "app.yml"), stringify(manifest));
  copyFileSync(bundled("package.json"), path.join(folder, "package.json"));
  // Only the owner may read .env, because Probot is about to write the app's private key to it.
  closeSync(openSync(".env", "a", 0o600));
  symlinkSync(path.resolve(".env"), path.join(folder, ".env"));
  process.chdir(folder);
}
