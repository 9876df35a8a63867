import { chmodSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { frameworkFolder } from "../../../src/platform/runtimes/runtime.js";
import { folderWith } from "../../helpers/folders.js";

/** Stands where corerun would: it says what it was given, then has the ordinary host do the same. */
export const CORERUN = `#!/bin/sh
echo "corerun $* CORE_LIBRARIES=$CORE_LIBRARIES"
while :; do
  case $1 in
    --clr-path) version=\${2##*/} ;;
    --property) properties="$properties\\"\${2%%=*}\\":\\"\${2#*=}\\"," ;;
    --env) sed 's/^/dotenv /' "$2"; set -a; . "$2"; set +a ;;
    *) break ;;
  esac
  shift 2
done
echo '{"runtimeOptions":{"framework":{"name":"Microsoft.NETCore.App","version":"'$version'"},
  "configProperties":{'"\${properties%,}"'}}}' > /tmp/corerun.json
exec /dotnet/dotnet exec --runtimeconfig /tmp/corerun.json "$@"
`;

/** A private build made of a release's files. `checked` changes only what its core library says of itself. */
export function buildOf(runtime, { under = "Core_Root", corerun = "", checked = false } = {}) {
  const root = folderWith({ [`${under}/notes.log`]: "" });
  const folder = path.join(root, under);
  const source = frameworkFolder(runtime);
  for (const name of readdirSync(source)) symlinkSync(path.join(source, name), path.join(folder, name));
  if (corerun) {
    writeFileSync(path.join(folder, "corerun"), corerun);
    chmodSync(path.join(folder, "corerun"), 0o700);
  }
  if (checked) {
    const library = path.join(folder, "System.Private.CoreLib.dll");
    const bytes = readFileSync(library);
    bytes.write("Checked", bytes.indexOf("\x01\0\x07Release\0\0") + 3);
    rmSync(library);
    writeFileSync(library, bytes);
  }
  return { root, folder };
}
