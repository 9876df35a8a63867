using System.Text.Json;
using System.Text.Json.Nodes;
using NuGet.Common;
using NuGet.Configuration;
using NuGet.Credentials;
using NuGet.Packaging;
using NuGet.Packaging.Core;
using NuGet.Protocol;
using NuGet.Protocol.Core.Types;
using NuGet.Versioning;

namespace Reprobot.Host.Feed;

/// <summary>Talks to the feeds in the machine's NuGet configuration. It runs nothing that it downloads.</summary>
sealed class FeedService
{
    readonly SourceCacheContext cache = new() { NoCache = true, DirectDownload = true };
    readonly Lazy<ISettings> settings = new(() => Settings.LoadDefaultSettings(Environment.CurrentDirectory));
    readonly Lazy<SourceRepository[]> sources;

    readonly Lazy<Task<SourceRepository[]>> privateSources;

    Task<T> Ask<T>(Func<CancellationToken, Task<T>> request) => FeedFailures.UnlessSilent(request, patience);

    readonly TimeSpan patience;

    public FeedService(TimeSpan patience, string[] markedPrivate)
    {
        this.patience = patience;
        privateSources = new(() => PrivateSources.Among(sources!.Value, markedPrivate));
        DefaultCredentialServiceUtility.SetupDefaultCredentialService(NullLogger.Instance, nonInteractive: true);
        sources = new(() =>
            [
                .. SettingsUtility
                    .GetEnabledSources(settings.Value)
                    .Select(source => Repository.Factory.GetCoreV3(source)),
            ]
        );
    }

    public async Task<JsonNode> Handle(string op, JsonElement request) =>
        op switch
        {
            "versions" => (await Versions(request.Text("package")))
                .Select(version => version.ToNormalizedString())
                .ToJson(),
            "listed" => (await Listed(request.Text("package")))
                .Select(
                    JsonNode (entry) =>
                        new JsonObject
                        {
                            ["version"] = entry.Version.ToNormalizedString(),
                            ["published"] = entry.Published?.ToUnixTimeMilliseconds(),
                        }
                )
                .ToJson(),
            "public" => await IsPublic(request.Text("package")),
            "origin" => await Origin(request),
            "resolve" => await new PackageGraph(
                new FolderFeed(
                    this,
                    request.Text("folder"),
                    request.GetProperty("most").GetInt32(),
                    request.Flag("offline")
                ),
                request
            ).Resolve(),
            "download" => await Download(
                request.Text("package"),
                NuGetVersion.Parse(request.Text("version")),
                request.Text("folder")
            ),
            "fill" => await new FolderFeed(this, request.Text("folder"), request.GetProperty("most").GetInt32()).Fill(
                request.GetProperty("packages")
            ),
            _ => throw new ArgumentException($"Unknown operation {op}."),
        };

    IEnumerable<SourceRepository> SourcesFor(string id)
    {
        var mapping = PackageSourceMapping.GetPackageSourceMapping(settings.Value);
        return sources.Value.Where(source =>
            !mapping.IsEnabled
            || mapping
                .GetConfiguredPackageSources(id)
                .Contains(source.PackageSource.Name, StringComparer.OrdinalIgnoreCase)
        );
    }

    async Task<FindPackageByIdResource[]> Feeds(IEnumerable<SourceRepository> among) =>
        (await Task.WhenAll(among.Select(source => Ask(source.GetResourceAsync<FindPackageByIdResource>))))!;

    /// <summary>
    /// A package's listed versions. They come from the feed's metadata, because the plain version list includes
    /// unlisted ones.
    /// </summary>
    public async Task<(NuGetVersion Version, DateTimeOffset? Published)[]> Listed(string id)
    {
        var versions = Versions(id);
        var metadata = (await Task.WhenAll(SourcesFor(id).Select(source => Metadata(source, id))))
            .SelectMany(entries => entries)
            .ToLookup(entry => entry.Identity.Version);
        return
        [
            .. (await versions)
                .Where(version => !metadata.Contains(version) || metadata[version].Any(entry => entry.IsListed))
                .Select(version => (version, metadata[version].Min(entry => entry.Published))),
        ];
    }

    async Task<IEnumerable<IPackageSearchMetadata>> Metadata(SourceRepository source, string id)
    {
        // A folder source cannot unlist a package, and has no publication dates.
        if (source.PackageSource.IsLocal)
            return [];
        var index = await Ask(source.GetResourceAsync<ServiceIndexResourceV3>);
        if (index?.GetServiceEntryUris(ServiceTypes.RegistrationsBaseUrl).Count == 0)
            return [];
        var resource = await Ask(source.GetResourceAsync<PackageMetadataResource>);
        return resource is null
            ? []
            : await Ask(stop => resource.GetMetadataAsync(id, true, true, cache, NullLogger.Instance, stop));
    }

    /// <summary>Whether the public sources have every version that any source has.</summary>
    public async Task<bool> IsPublic(string id)
    {
        var hidden = await Ask(_ => privateSources.Value);
        return hidden.Length == 0
            || !(await Versions(id, SourcesFor(id).Intersect(hidden)))
                .Except(await Versions(id, SourcesFor(id).Except(hidden)))
                .Any();
    }

    async Task<JsonNode> Origin(JsonElement request)
    {
        var package = new PackageIdentity(request.Text("package"), NuGetVersion.Parse(request.Text("version")));
        using var reader = new PackageFolderReader(
            await new FolderFeed(this, request.Text("folder"), 1).Ensure(package)
        );
        var repository = reader.NuspecReader.GetRepositoryMetadata();
        var url = string.IsNullOrEmpty(repository.Url) ? reader.NuspecReader.GetProjectUrl() : repository.Url;
        return new JsonObject { ["url"] = url ?? "", ["commit"] = repository.Commit ?? "" };
    }

    public Task<NuGetVersion[]> Versions(string id) => Versions(id, SourcesFor(id));

    async Task<NuGetVersion[]> Versions(string id, IEnumerable<SourceRepository> among)
    {
        var lists = await Task.WhenAll(
            (await Feeds(among)).Select(feed =>
                Ask(stop => feed.GetAllVersionsAsync(id, cache, NullLogger.Instance, stop))
            )
        );
        return [.. lists.SelectMany(list => list).Distinct().Order()];
    }

    /// <summary>
    /// Downloads a package to a temporary file under the folder. The file is deleted when the stream is closed.
    /// </summary>
    public async Task<FileStream> Archive(string id, NuGetVersion version, string folder)
    {
        foreach (var feed in await Feeds(SourcesFor(id)))
        {
            var archive = new FileStream(
                Path.Combine(folder, ".download"),
                FileMode.Create,
                FileAccess.ReadWrite,
                FileShare.None,
                // Unbuffered, so that a full disk shows during the download.
                0,
                FileOptions.DeleteOnClose
            );
            var found = false;
            var log = new ErrorLog();
            try
            {
                found = await FeedFailures.UnlessSilent(
                    stop => feed.CopyNupkgToStreamAsync(id, version, archive, cache, log, stop),
                    patience,
                    () => archive.Position
                );
                if (found)
                    return archive;
                log.ThrowIfAny();
            }
            finally
            {
                if (!found)
                    await archive.DisposeAsync();
            }
        }
        throw new InvalidOperationException($"No feed has {id} {version}.");
    }

    async Task<JsonNode> Download(string id, NuGetVersion version, string folder)
    {
        using var package = new PackageArchiveReader(await Archive(id, version, folder));
        return PackageContents.Extract(package, folder);
    }
}
