using System.Xml.Linq;
using NuGet.Client;
using NuGet.ContentModel;
using NuGet.Frameworks;
using NuGet.Packaging;
using NuGet.Packaging.Core;
using NuGet.RuntimeModel;

namespace Reprobot.Host.Feed;

/// <summary>The files and dependencies of an unpacked package that NuGet picks for a framework and a platform.</summary>
sealed class PackageAssets
{
    /// <summary>False when the package has code, and none that the framework can load.</summary>
    public bool Compatible { get; }
    public string[] Compile { get; }
    public string[] Run { get; }
    public string[] Resources { get; }
    public string[] Analyzers { get; }
    public PackageDependency[] Dependencies { get; }

    public PackageAssets(string folder, NuGetFramework framework, string platform)
    {
        using var package = new PackageFolderReader(folder);
        var files = package.GetFiles().ToArray();
        var items = new ContentItemCollection();
        items.Load(files);
        var conventions = new ManagedCodeConventions(PlatformGraph(platform));
        var patterns = conventions.Patterns;
        var portable = conventions.Criteria.ForFramework(framework);
        var specific = conventions.Criteria.ForFrameworkAndRuntime(framework, platform);
        string[]? Pick(SelectionCriteria criteria, params PatternSet[] sets) =>
            items.FindBestItemGroup(criteria, sets)?.Items.Select(item => item.Path).ToArray();

        var compile = Pick(portable, patterns.CompileRefAssemblies, patterns.CompileLibAssemblies);
        var added = AddedByTargets(package, files, framework);
        var native = Pick(specific, patterns.NativeLibraries) ?? [];
        Compatible = compile is not null || !files.Any(file => file.Split('/')[0] is "lib" or "ref" && IsCode(file));
        Compile = [.. (compile ?? []).Where(IsCode), .. added];
        Run =
        [
            .. (Pick(specific, patterns.RuntimeAssemblies) ?? []).Where(IsCode),
            .. added,
            .. native.Where(file => file.Contains(".so")),
        ];
        Resources =
        [
            .. (Pick(specific, patterns.ResourceAssemblies) ?? []).Where(file => file.EndsWith(".resources.dll")),
        ];
        Analyzers = [.. files.Where(file => file.StartsWith("analyzers/") && IsCode(file))];
        Dependencies =
        [
            .. NuGetFrameworkUtility.GetNearest(package.GetPackageDependencies(), framework)?.Packages ?? [],
        ];
    }

    static bool IsCode(string file) => file.EndsWith(".dll") && !file.EndsWith(".resources.dll");

    static RuntimeGraph PlatformGraph(string platform) =>
        new([new RuntimeDescription(platform, ["linux"]), new("linux", ["unix"]), new("unix", ["any"])]);

    /// <summary>Assemblies that the package's own targets would reference. The targets are read, never run.</summary>
    static string[] AddedByTargets(PackageFolderReader package, string[] files, NuGetFramework framework)
    {
        var groups = package.GetItems("buildTransitive").Where(group => group.Items.Any(IsCode)).ToArray();
        if (NuGetFrameworkUtility.GetNearest(groups, framework) is not { } nearest)
            return [];
        var references = files
            .Where(file => file.StartsWith("build") && Path.GetExtension(file) is ".targets" or ".props")
            .SelectMany(file => ReferencesIn(package, file))
            .ToArray();
        return
        [
            .. nearest.Items.Where(file =>
                IsCode(file) && references.Any(text => text.Contains(Path.GetFileName(file)))
            ),
        ];
    }

    static string[] ReferencesIn(PackageFolderReader package, string file)
    {
        try
        {
            using var stream = package.GetStream(file);
            return
            [
                .. XDocument
                    .Load(stream)
                    .Descendants()
                    .Where(node => node.Name.LocalName == "Reference")
                    .Select(node => node.ToString()),
            ];
        }
        catch (System.Xml.XmlException)
        {
            return [];
        }
    }
}
