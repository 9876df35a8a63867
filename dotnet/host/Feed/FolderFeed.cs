using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using NuGet.Common;
using NuGet.Frameworks;
using NuGet.Packaging;
using NuGet.Packaging.Core;
using NuGet.Versioning;

namespace Reprobot.Host.Feed;

/// <summary>
/// Fills a folder with packages and their dependencies, laid out like NuGet's own cache.
/// A restore can use that both as its source and in place, so it copies nothing.
/// </summary>
sealed class FolderFeed(FeedService feeds, string root, int mostPackages, bool offline = false)
{
    readonly ConcurrentDictionary<string, Lazy<Task<NuGetVersion[]>>> offered = new(StringComparer.OrdinalIgnoreCase);
    readonly ConcurrentDictionary<PackageIdentity, Lazy<Task>> installs = new();
    readonly ConcurrentDictionary<(PackageIdentity, NuGetFramework?), bool> visited = new();
    readonly VersionFolderPathResolver paths = new(root);
    static readonly ConcurrentDictionary<(string, PackageIdentity), Lazy<Task>> underway = new();
    static readonly SemaphoreSlim downloads = new(6);

    public async Task<JsonNode> Fill(JsonElement wanted)
    {
        await Task.WhenAll(
            wanted
                .EnumerateArray()
                .Select(want =>
                    VersionRange.TryParse(want.Text("range"), out var range)
                        ? Add(
                            want.Text("id"),
                            range,
                            want.Text("framework") is { Length: > 0 } name ? NuGetFramework.Parse(name) : null,
                            want.Flag("publicOnly")
                        )
                        : Task.CompletedTask
                )
        );
        return installs.Count;
    }

    // A package that no feed has is skipped. The restore may not need it, and reports it if it does.
    async Task Add(string id, VersionRange range, NuGetFramework? framework, bool publicOnly)
    {
        if ((publicOnly && !await IsPublic(id)) || await Best(id, range) is not { } version)
            return;
        var package = new PackageIdentity(id, version);
        if (!visited.TryAdd((package, framework), true))
            return;
        await Ensure(package);
        if (framework is null)
            return;
        var groups = new NuspecReader(paths.GetManifestFilePath(id, version)).GetDependencyGroups();
        var dependencies = NuGetFrameworkUtility.GetNearest(groups, framework)?.Packages ?? [];
        await Task.WhenAll(
            dependencies.Select(dependency => Add(dependency.Id, dependency.VersionRange, framework, publicOnly))
        );
    }

    /// <summary>
    /// Whether a package is public. Offline every package counts as public, because nothing is fetched.
    /// </summary>
    public async Task<bool> IsPublic(string id) =>
        offline || (PackageIdValidator.IsValidPackageId(id) && await feeds.IsPublic(id));

    bool Has(string id, NuGetVersion version) => Directory.Exists(paths.GetInstallPath(id, version));

    /// <summary>The package's folder.</summary>
    public async Task<string> Ensure(PackageIdentity package)
    {
        if (!Has(package.Id, package.Version))
            await installs.GetOrAdd(package, _ => new(() => Install(package))).Value;
        return paths.GetInstallPath(package.Id, package.Version);
    }

    /// <summary>An unlisted version is taken only where the range names it.</summary>
    public async Task<NuGetVersion?> Best(string id, VersionRange range, NuGetVersion[]? listed = null)
    {
        if (!PackageIdValidator.IsValidPackageId(id))
            return null;
        if (
            range is { IsFloating: false, IsMinInclusive: true, MinVersion: { } least }
            && (
                Has(id, least)
                || listed?.Contains(least) == true
                || (!offline && (await feeds.Versions(id)).Contains(least))
            )
        )
            return least;
        return range.FindBestMatch(offline || listed is null ? await Listed(id) : listed);
    }

    public Task<NuGetVersion[]> Listed(string id) =>
        offered
            .GetOrAdd(id, _ => new(async () =>
                    !PackageIdValidator.IsValidPackageId(id) ? []
                    : offline ? Installed(id)
                    : [.. (await feeds.Listed(id)).Select(entry => entry.Version)]
                ))
            .Value;

    NuGetVersion[] Installed(string id) =>
        Directory.Exists(paths.GetVersionListPath(id))
            ?
            [
                .. Directory
                    .GetDirectories(paths.GetVersionListPath(id))
                    .Select(folder => NuGetVersion.Parse(Path.GetFileName(folder)))
                    .Order(),
            ]
            : [];

    async Task Install(PackageIdentity package)
    {
        if (offline)
            throw new InvalidOperationException($"{package} is needed, and REPROBOT_OFFLINE is set.");
        if (installs.Count > mostPackages)
            throw new InvalidDataException($"The projects need more than {mostPackages} new packages.");
        // Several requests often want one package at the same moment.
        var work = underway.GetOrAdd((root, package), _ => new(() => Download(package)));
        try
        {
            await work.Value;
        }
        finally
        {
            underway.TryRemove(new((root, package), work));
        }
    }

    async Task Download(PackageIdentity package)
    {
        await downloads.WaitAsync();
        // The package is unpacked beside the feed, where no restore looks, and then moved in, so that it appears whole
        // or not at all.
        var partial = Directory.CreateDirectory(Path.Combine(root, "..", $".partial-{Guid.NewGuid():N}")).FullName;
        try
        {
            await using var archive = await feeds.Archive(package.Id, package.Version, partial);
            using (var reader = new PackageArchiveReader(archive, leaveStreamOpen: true))
                PackageContents.CheckSize(reader, reader.GetFiles());
            archive.Position = 0;
            var context = new PackageExtractionContext(
                PackageSaveMode.Defaultv3,
                XmlDocFileSaveMode.Skip,
                null,
                NullLogger.Instance
            );
            var unpacked = new VersionFolderPathResolver(partial);
            await PackageExtractor.InstallFromSourceAsync(
                "reprobot",
                package,
                archive.CopyToAsync,
                unpacked,
                context,
                default
            );
            var folder = unpacked.GetInstallPath(package.Id, package.Version);
            PackageContents.EmptyForeignNativeFiles(folder);
            PackageContents.WriteSizes(folder);
            Publish(folder, paths.GetInstallPath(package.Id, package.Version));
        }
        finally
        {
            downloads.Release();
            Directory.Delete(partial, recursive: true);
        }
    }

    static void Publish(string folder, string target)
    {
        var parent = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        foreach (
            var entry in Directory
                .GetFileSystemEntries(folder, "*", SearchOption.AllDirectories)
                .Append(folder)
                .Append(parent)
        )
        {
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(entry, (UnixFileMode)0b111_101_101);
        }
        try
        {
            Directory.Move(folder, target);
        }
        catch (IOException) when (Directory.Exists(target))
        {
            // Another job has already put the package there.
        }
    }
}
