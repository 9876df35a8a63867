// The folder that holds a whole run's temporary ones.
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export default function setup(project) {
  const folder = mkdtempSync(path.join(tmpdir(), "reprobot-test-"));
  // Some tests run as another user.
  chmodSync(folder, 0o711);
  project.provide("scratch", folder);
  project.provide("testTimeout", project.config.testTimeout);
  return () => rmSync(folder, { recursive: true, force: true });
}
