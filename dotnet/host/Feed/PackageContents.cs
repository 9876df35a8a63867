using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NuGet.Packaging;

namespace Reprobot.Host.Feed;

/// <summary>Unpacks the binaries of a runtime pack or a reference pack. Targets, scripts and tools stay in the archive.</summary>
static class PackageContents
{
    const long MostBytes = 1L << 30;
    static readonly string[] Folders = ["lib/", "ref/", "runtimes/", "analyzers/"];

    public static JsonObject Extract(PackageArchiveReader package, string folder)
    {
        var files = package.GetFiles().Where(IsWanted).ToArray();
        CheckSize(package, files);
        foreach (var file in files)
        {
            var target = Path.GetFullPath(file, folder);
            if (!target.StartsWith(folder + "/", StringComparison.Ordinal))
                throw new InvalidDataException($"The entry {file} leaves the package.");
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            using var source = package.GetStream(file);
            using var copy = File.Create(target);
            source.CopyTo(copy);
        }
        return new JsonObject { ["files"] = files.ToJson() };
    }

    public static void CheckSize(PackageArchiveReader package, IEnumerable<string> files)
    {
        if (files.Sum(file => package.GetEntry(file).Length) > MostBytes)
            throw new InvalidDataException("The package unpacks to over 1 GiB.");
    }

    /// <summary>
    /// Empties the native files for other systems, which are most of some packages. They cannot be deleted, because
    /// builds copy them.
    /// </summary>
    public static void EmptyForeignNativeFiles(string folder)
    {
        var processor = RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            if (Path.GetRelativePath(folder, file).Split('/') is not ["runtimes", var platform, "native", _, ..])
                continue;
            var isOtherSystem = Regex.IsMatch(
                platform,
                "^(win|osx|ios|tvos|maccatalyst|android|freebsd|linux-(musl|bionic))"
            );
            if (isOtherSystem || (platform.StartsWith("linux-") && platform != $"linux-{processor}"))
                File.WriteAllBytes(file, []);
        }
    }

    /// <summary>Writes the list of file sizes with which the bot detects a damaged cache entry.</summary>
    public static void WriteSizes(string folder)
    {
        var sizes = new JsonObject();
        foreach (var file in new DirectoryInfo(folder).GetFiles("*", SearchOption.AllDirectories))
            sizes[Path.GetRelativePath(folder, file.FullName)] = file.Length;
        File.WriteAllText(Path.Combine(folder, ".contents.json"), sizes.ToJsonString());
    }

    static bool IsWanted(string file) =>
        Folders.Any(folder => file.StartsWith(folder, StringComparison.Ordinal))
        && Path.GetExtension(file) is not (".xml" or ".pdb")
        && !file.EndsWith('/')
        && !file.EndsWith(".resources.dll", StringComparison.Ordinal);
}
