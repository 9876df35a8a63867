using System.Collections.Concurrent;
using System.IO.MemoryMappedFiles;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Reprobot.Host.Compiler;

/// <summary>Keeps an empty compilation for each recent set of references, so that its symbols are bound once.</summary>
static class References
{
    const int MostSets = 32;
    static readonly ConcurrentDictionary<string, MetadataReference> files = new();
    static readonly ConcurrentBag<MemoryMappedViewAccessor> views = [];
    static readonly List<Entry> recent = [];

    sealed record Entry(string Key, Lazy<CSharpCompilation> Compilation);

    public static CSharpCompilation EmptyCompilation(string name, string[] paths)
    {
        var key = $"{name}\n{string.Join('\n', paths)}";
        Entry entry;
        lock (recent)
        {
            entry = recent.Find(item => item.Key == key) ?? new(key, new(() => Create(name, paths)));
            recent.Remove(entry);
            recent.Add(entry);
            if (recent.Count > MostSets)
                recent.RemoveAt(0);
        }
        return entry.Compilation.Value;
    }

    public static MetadataReference At(string path) => files.GetOrAdd(path, Load);

    static CSharpCompilation Create(string name, string[] paths)
    {
        var options = new CSharpCompilationOptions(OutputKind.ConsoleApplication);
        var compilation = CSharpCompilation.Create(name, null, paths.Select(At), options);
        _ = compilation.Assembly;
        return compilation;
    }

    // Mapped, because most of a reference pack is never read; and closed, because there are thousands of files.
    static MetadataReference Load(string path)
    {
        using var stream = File.OpenRead(path);
        using var map = MemoryMappedFile.CreateFromFile(
            stream,
            null,
            0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true
        );
        var view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        views.Add(view);
        var module = ModuleMetadata.CreateFromImage(
            view.SafeMemoryMappedViewHandle.DangerousGetHandle(),
            (int)stream.Length
        );
        return AssemblyMetadata.Create(module).GetReference(filePath: path);
    }
}
