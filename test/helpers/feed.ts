// A NuGet feed of packages that the tests compile, over HTTP, beside the machine's own feeds.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { zipSync } from "fflate";
import { PLAIN_COMPILATION } from "../../src/platform/compiler/compiler-protocol.js";
import { frameworkAssets } from "../../src/platform/runtimes/reference-packs.js";
import { defaultHome } from "../../src/platform/support/paths.js";
import { freshHome } from "./folders.js";
import { toolchain } from "./toolchain.js";

/** An assembly that loads on .NET Core 3.1 and later. `references` are paths in the compiler's sandbox. */
export async function assemblyOf(name, source, references = []) {
  const runtime = await toolchain.catalogue.resolveOne("3.1", () => {});
  const framework = await frameworkAssets(toolchain.packages, runtime, false);
  const request = {
    name,
    library: true,
    sources: { "A.cs": source },
    references: [...framework.references, ...references],
  };
  const { assembly, diagnostics } = await toolchain.compiler.compile({ ...PLAIN_COMPILATION, ...request });
  if (!assembly) throw new Error(diagnostics[0].message);
  return assembly;
}

async function nupkgOf({
  id,
  version,
  source,
  framework = "netcoreapp3.1",
  dependencies = {},
  files = {},
  repository,
  commit = "",
}) {
  const needs = Object.entries(dependencies).map(([other, range]) => `<dependency id="${other}" version="${range}" />`);
  const nuspec = `<package><metadata><id>${id}</id><version>${version}</version><authors>Tests</authors><description>A test.</description>
    ${repository ? `<repository type="git" url="${repository}" commit="${commit}" />` : ""}<dependencies>${needs.join("")}</dependencies></metadata></package>`;
  const library = source && { [`lib/${framework}/${id}.dll`]: await assemblyOf(id, source) };
  return zipSync({ [`${id}.nuspec`]: Buffer.from(nuspec), ...library, ...files });
}

/**
 * Each package is `{id, version, source, framework?, dependencies?, files?, repository?, commit?, listed?, published?}`.
 * `home` has this feed in its NuGet configuration, and package caches of its own.
 */
export async function startFeed(packages, { password }: { password?: string } = {}) {
  const all = [];
  const publish = async (one) => all.push({ ...one, key: one.id.toLowerCase(), nupkg: await nupkgOf(one) });
  for (const one of packages) await publish(one);
  /** `downloads` may name a fault for a package's archive: "stalls" or a status. `fetched` and `faulted` list the requests for archives. */
  const feed = { failing: false, downloads: {}, fetched: [], faulted: [], publish };
  const server = createServer((request, response) => {
    const [, area, id, version] = request.url.split("/");
    if (password && request.headers.authorization !== `Basic ${btoa(`tests:${password}`)}`)
      return response.writeHead(401, { "www-authenticate": "Basic" }).end();
    const fault = request.url.endsWith(".nupkg") ? feed.downloads[id] : undefined;
    if (fault) feed.faulted.push(id);
    if (fault === "stalls") return response.writeHead(200, { "content-length": 9999 }).write("PK");
    if (fault) return response.writeHead(fault).end();
    if (request.url.endsWith(".nupkg")) feed.fetched.push(`${id}/${version}`);
    const body = feed.failing
      ? undefined
      : answer(
          area,
          all.filter(({ key }) => key === id),
          version,
        );
    response
      .writeHead(feed.failing ? 500 : body ? 200 : 404)
      .end(body instanceof Uint8Array ? body : JSON.stringify(body));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening).unref());
  const url = `http://127.0.0.1:${server.address().port}`;
  function answer(area, own, version) {
    const resources = [
      { "@id": `${url}/files/`, "@type": "PackageBaseAddress/3.0.0" },
      { "@id": `${url}/facts/`, "@type": "RegistrationsBaseUrl/3.6.0" },
    ];
    if (area === "index.json") return { version: "3.0.0", resources };
    if (own.length === 0) return undefined;
    if (area === "files")
      return version === "index.json"
        ? { versions: own.map((one) => one.version) }
        : own.find((one) => one.version === version)?.nupkg;
    const items = own.map(({ id, version, listed = true, published }) => ({
      catalogEntry: { id, version, listed, published },
    }));
    return { items: [{ "@id": url, lower: own[0].version, upper: own.at(-1).version, items }] };
  }
  return Object.assign(feed, {
    home: homeWithFeed(url, password),
    newHome: () => homeWithFeed(url, password),
    close: () => server.close().closeAllConnections(),
  });
}

function homeWithFeed(url, password) {
  const home = freshHome(["host", "runtimes", "hooks"]);
  const credentials = `<packageSourceCredentials><tests><add key="Username" value="tests" /><add key="ClearTextPassword" value="${password}" /></tests></packageSourceCredentials>`;
  const source = `<add key="tests" value="${url}/index.json" allowInsecureConnections="true" />`;
  writeFileSync(
    path.join(home, "NuGet.Config"),
    `<configuration><packageSources>${source}</packageSources>${password ? credentials : ""}</configuration>`,
  );
  const [shared, own] = [defaultHome(), home].map((folder) => path.join(folder, "packages"));
  mkdirSync(own);
  // A sandbox cannot follow a symbolic link out of its mount, so the reference packs are hard links, or else copies.
  const packs = readdirSync(shared)
    .filter((name) => name.endsWith(".app.ref"))
    .map((name) => path.join(shared, name));
  execFileSync("sh", ["-c", 'cp -al "$@" "$0" 2>/dev/null || cp -a "$@" "$0"', own, ...packs]);
  return home;
}
