using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Api;

/// <summary>Binds the assemblies of a request, each given as a path in the sandbox or as <c>{ name, image }</c>.</summary>
static class Assemblies
{
    // Private members too: explicit implementations and the fields of structs are among them.
    static readonly CSharpCompilationOptions Options = new(OutputKind.DynamicallyLinkedLibrary, metadataImportOptions: MetadataImportOptions.All);

    /// <summary>The symbols of <c>assemblies</c>, bound against each other and <c>references</c>. Of two with one name, the first counts.</summary>
    public static List<IAssemblySymbol> Load(JsonElement request)
    {
        var subjects = request.GetProperty("assemblies").EnumerateArray().Select(Read).ToList();
        var all = subjects.Concat(request.GetProperty("references").EnumerateArray().Select(Read)).DistinctBy(item => item.Name, StringComparer.OrdinalIgnoreCase);
        var compilation = CSharpCompilation.Create("Reprobot.Reader", null, all.Select(item => item.Reference), Options);
        return [.. subjects.DistinctBy(item => item.Name, StringComparer.OrdinalIgnoreCase).Select(item =>
            compilation.GetAssemblyOrModuleSymbol(item.Reference) as IAssemblySymbol ?? throw new BadImageFormatException($"{item.Name} is not a .NET assembly."))];
    }

    static (string Name, MetadataReference Reference) Read(JsonElement item) => item.ValueKind == JsonValueKind.String
        ? (Path.GetFileNameWithoutExtension(item.GetString()!), References.At(item.GetString()!))
        : (item.Text("name"), MetadataReference.CreateFromImage(item.GetProperty("image").GetBytesFromBase64()));
}
