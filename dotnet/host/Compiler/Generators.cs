using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Reprobot.Host.Compiler;

/// <summary>Loads and runs source generators.</summary>
static class Generators
{
    static readonly ConcurrentDictionary<string, FolderLoader> folders = new();
    static readonly ConcurrentDictionary<string, ISourceGenerator[]> loaded = new();

    public static Compilation Run(
        CSharpCompilation compilation,
        string[] paths,
        CSharpParseOptions options,
        List<Diagnostic> diagnostics
    )
    {
        if (paths.Length == 0)
            return compilation;
        CSharpGeneratorDriver
            .Create(paths.SelectMany(path => loaded.GetOrAdd(path, Load)), parseOptions: options)
            .RunGeneratorsAndUpdateCompilation(compilation, out var updated, out var found);
        diagnostics.AddRange(found);
        return updated;
    }

    static ISourceGenerator[] Load(string path)
    {
        var loader = folders.GetOrAdd(Path.GetDirectoryName(path)!, folder => new FolderLoader(folder));
        var reference = new AnalyzerFileReference(path, loader);
        string? failure = null;
        reference.AnalyzerLoadFailed += (_, problem) => failure = $"{problem.ErrorCode} {problem.Message}";
        var generators = reference.GetGenerators(LanguageNames.CSharp);
        if (generators.IsEmpty && failure is not null)
            throw new InvalidOperationException($"{Path.GetFileName(path)} did not load: {failure}");
        return [.. generators];
    }

    /// <summary>Each release's generators have the same assembly names, so each folder gets its own context.</summary>
    sealed class FolderLoader(string folder) : AssemblyLoadContext, IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath) { }

        public Assembly LoadFromPath(string fullPath) => LoadFromAssemblyPath(fullPath);

        protected override Assembly? Load(AssemblyName name)
        {
            var path = Path.Combine(folder, $"{name.Name}.dll");
            return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
        }
    }
}
