// The newest release of .NET, which a proposal is checked against, and the release in which each API came.
import { LRUCache } from "lru-cache";
import type { Context } from "../../engine/context.js";
import type { Runtime } from "../../platform/runtimes/runtime.js";
import { SetupError } from "../../platform/support/errors.js";
import { majorOf, releaseName } from "../../platform/support/versions.js";
import { releaseApi, releaseAssemblies } from "./api/release.js";

export interface Framework {
  runtime: Runtime;
  /** The libraries that dotnet/runtime builds. `allReferences` has ASP.NET Core's too. */
  references: string[];
  allReferences: string[];
  /** The first release that had an API, such as ".NET 9". Undefined if the newest lacks it. */
  since(id: string): Promise<string | undefined>;
}

// The API of each release. One has some 100,000 IDs, so it is dropped after a minute without use.
const apis = new LRUCache<string, Promise<Set<string>>>({
  max: 12,
  ttl: 60_000,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

export async function newestFramework({ toolchain, progress }: Context): Promise<Framework> {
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
      if (!(await has(release, id))) return first && releaseName(first.version);
      first = release;
    }
    return first && `${releaseName(first.version)} or earlier`;
  }
  const { assemblies, references } = await releaseAssemblies(toolchain, runtime);
  const paths = (files: unknown[]): string[] => files.filter((file) => typeof file === "string");
  return { runtime, references: paths(assemblies), allReferences: paths(references), since };
}
