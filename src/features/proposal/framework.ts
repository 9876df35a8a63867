// The newest release, which a proposal is held against, and since when it has had an API.
import { LRUCache } from "lru-cache";
import type { Runtime } from "../../platform/runtimes/catalogue.js";
import { SetupError } from "../../platform/support/errors.js";
import { majorOf } from "../../platform/support/versions.js";
import type { ReproContext } from "../repro/options.js";
import { releaseApi, releaseAssemblies } from "./api/release.js";

export interface Framework {
  runtime: Runtime;
  /** The libraries that dotnet/runtime builds. `allReferences` has ASP.NET Core's too. */
  references: string[];
  allReferences: string[];
  /** The first release that had an API, such as ".NET 9". Undefined if the newest lacks it. */
  since(id: string): Promise<string | undefined>;
}

// Each holds some 100,000 IDs, so they are kept only while a batch lasts.
const apis = new LRUCache<string, Promise<Set<string>>>({
  max: 12,
  ttl: 60_000,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

export async function newestFramework({ toolchain, progress }: ReproContext): Promise<Framework> {
  const releases = [
    ...new Map((await toolchain.catalogue.defaults(progress)).map((one) => [majorOf(one.version), one])).values(),
  ];
  const runtime = releases.at(-1);
  if (!runtime) throw new SetupError("no-runtime", "No runtime is installed.", "Run `reprobot setup`.");
  async function has(release: Runtime, id: string): Promise<boolean> {
    const api = apis.get(release.version) ?? releaseApi(toolchain, release);
    apis.set(release.version, api);
    api.catch(() => apis.delete(release.version));
    return (await api).has(id);
  }
  async function since(id: string): Promise<string | undefined> {
    let first: Runtime | undefined;
    for (const release of releases.toReversed()) {
      if (!(await has(release, id))) return first && releaseName(first);
      first = release;
    }
    return first && `${releaseName(first)} or earlier`;
  }
  const { assemblies, references } = await releaseAssemblies(toolchain, runtime);
  const paths = (files: unknown[]): string[] => files.filter((file) => typeof file === "string");
  return { runtime, references: paths(assemblies), allReferences: paths(references), since };
}

export function releaseName({ version }: Pick<Runtime, "version">): string {
  return majorOf(version) < 5 ? `.NET Core ${version.slice(0, 3)}` : `.NET ${majorOf(version)}`;
}
