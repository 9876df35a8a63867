using System.Text.Json;
using System.Text.Json.Nodes;
using NuGet.Frameworks;
using NuGet.Packaging.Core;
using NuGet.Versioning;

namespace Reprobot.Host.Feed;

/// <summary>Resolves a snippet's packages for one runtime, without running any of their code or targets.</summary>
sealed class PackageGraph(FolderFeed feed, JsonElement request)
{
    readonly NuGetFramework framework = NuGetFramework.Parse(request.Text("framework"));
    readonly NuGetVersion runtime = NuGetVersion.Parse(request.Text("runtime"));
    readonly HashSet<string> inBox = new(request.Texts("inBox"), StringComparer.OrdinalIgnoreCase);
    readonly Dictionary<string, Node> taken = new(StringComparer.OrdinalIgnoreCase);

    sealed record Node(
        PackageIdentity Package,
        PackageAssets Assets,
        bool Direct,
        bool Alone = false,
        bool PublicOnly = false
    );

    sealed class Unavailable(string code, string id) : Exception(code)
    {
        public string Id => id;
    }

    public async Task<JsonNode> Resolve()
    {
        try
        {
            var level = await Task.WhenAll(request.GetProperty("packages").EnumerateArray().Select(TakeDirect));
            while (level.Length > 0)
            {
                foreach (var node in level)
                    taken[node.Package.Id] = node;
                // A package that is allowed only because a repository uses it must not bring in a private dependency.
                var vouched = level
                    .Where(node => !node.PublicOnly)
                    .SelectMany(node => node.Assets.Dependencies)
                    .Select(dependency => dependency.Id)
                    .ToHashSet(StringComparer.OrdinalIgnoreCase);
                var needed = level
                    .SelectMany(node => node.Alone ? [] : node.Assets.Dependencies)
                    .GroupBy(dependency => dependency.Id, StringComparer.OrdinalIgnoreCase)
                    .Select(group => group.MaxBy(dependency => dependency.VersionRange.MinVersion)!)
                    .Where(IsNeeded)
                    .ToArray();
                if (taken.Count + needed.Length > request.GetProperty("maxGraph").GetInt32())
                    throw new Unavailable("too-many", "");
                // A feed that lacks the version gives the same one again, which must not start another round.
                var found = await Task.WhenAll(
                    needed.Select(dependency => TakeDependency(dependency, !vouched.Contains(dependency.Id)))
                );
                level =
                [
                    .. found.Where(node =>
                        !taken.TryGetValue(node.Package.Id, out var have) || have.Package.Version < node.Package.Version
                    ),
                ];
            }
            return taken.Values.Select(Describe).ToJson();
        }
        catch (Unavailable problem)
        {
            return new JsonObject { ["problem"] = problem.Message, ["id"] = problem.Id };
        }
    }

    /// <summary>As in a restore, what is asked for directly wins, and so does the framework's copy unless the package is newer.</summary>
    bool IsNeeded(PackageDependency dependency)
    {
        var least = dependency.VersionRange.MinVersion ?? new(0, 0, 0);
        if (IsPlatform(dependency.Id) || (inBox.Contains(dependency.Id) && (least.Major < 5 || least <= runtime)))
            return false;
        return !taken.TryGetValue(dependency.Id, out var have) || (!have.Direct && have.Package.Version < least);
    }

    // These packages only list what every runtime already has, so they are skipped.
    static bool IsPlatform(string id) =>
        id.ToLowerInvariant() is var name
        && (
            name
                is "netstandard.library"
                    or "microsoft.netcore.platforms"
                    or "microsoft.netcore.targets"
                    or "microsoft.netcore.app"
            || (
                name.StartsWith("runtime.")
                && !name.StartsWith("runtime.linux-")
                && name != "runtime.native.system.io.ports"
            )
        );

    /// <summary>
    /// Picks a version from the first range that has a build for the framework and is compatible with the library.
    /// Failing that, it uses the last range that has a build.
    /// </summary>
    async Task<Node> TakeDirect(JsonElement want)
    {
        var id = want.Text("id");
        var listed = want.Texts("listed").Select(NuGetVersion.Parse).ToArray();
        Node? node = null;
        foreach (var text in want.Texts("ranges"))
        {
            if (!VersionRange.TryParse(text, out var range))
                continue;
            var version = await feed.Best(id, range, listed) ?? Newest(listed) ?? throw new Unavailable("missing", id);
            if (await Load(id, version, direct: true) is not { Assets.Compatible: true } usable)
                continue;
            node = usable with { Alone = want.Flag("alone"), PublicOnly = want.Flag("publicOnly") };
            if (!want.TryGetProperty("fits", out var library) || Accepts(node, library))
                break;
        }
        return node ?? throw new Unavailable("incompatible", id);
    }

    static bool Accepts(Node companion, JsonElement library) =>
        companion
            .Assets.Dependencies.Where(dependency =>
                dependency.Id.Equals(library.Text("id"), StringComparison.OrdinalIgnoreCase)
            )
            .All(dependency => dependency.VersionRange.Satisfies(NuGetVersion.Parse(library.Text("version"))));

    async Task<Node> TakeDependency(PackageDependency dependency, bool publicOnly)
    {
        var id = dependency.Id;
        if (publicOnly && !await feed.IsPublic(id))
            throw new Unavailable("missing", id);
        var version = await feed.Best(id, dependency.VersionRange)
            ?? Newest(await feed.Listed(id))
            ?? throw new Unavailable("missing", id);
        var node = await Load(id, version, direct: false);
        return node.Assets.Compatible
            ? node with
            {
                PublicOnly = publicOnly,
            }
            : throw new Unavailable("incompatible", id);
    }

    static NuGetVersion? Newest(NuGetVersion[] versions) =>
        versions.LastOrDefault(version => !version.IsPrerelease) ?? versions.LastOrDefault();

    async Task<Node> Load(string id, NuGetVersion version, bool direct)
    {
        var package = new PackageIdentity(id, version);
        return new(package, new PackageAssets(await feed.Ensure(package), framework, request.Text("platform")), direct);
    }

    static JsonNode Describe(Node node) =>
        new JsonObject
        {
            ["id"] = node.Package.Id,
            ["version"] = node.Package.Version.ToNormalizedString(),
            ["direct"] = node.Direct,
            ["compile"] = node.Assets.Compile.ToJson(),
            ["run"] = node.Assets.Run.ToJson(),
            ["resources"] = node.Assets.Resources.ToJson(),
            ["analyzers"] = node.Assets.Analyzers.ToJson(),
        };
}
