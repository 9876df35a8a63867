using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Api;

/// <summary>Binds the assemblies of a request, each given as a path in the sandbox or as <c>{ name, image }</c>.</summary>
static class Assemblies
{
    // Private members are imported too, because explicit interface implementations and struct fields are private.
    static readonly CSharpCompilationOptions Options = new(
        OutputKind.DynamicallyLinkedLibrary,
        allowUnsafe: true,
        nullableContextOptions: NullableContextOptions.Enable,
        metadataImportOptions: MetadataImportOptions.All
    );

    /// <summary>The symbols of <c>assemblies</c>, bound against each other and <c>references</c>. Of two with one name, the first counts.</summary>
    public static List<IAssemblySymbol> Load(JsonElement request)
    {
        // A sketch (a proposal's signatures as source) is bound even if it has errors.
        if (request.TryGetProperty("sketch", out var sketch))
            return
            [
                CSharpCompilation
                    .Create("Sketch", [CSharpSyntaxTree.ParseText(sketch.GetString()!)], Referenced(request), Options)
                    .Assembly,
            ];
        var subjects = request
            .GetProperty("assemblies")
            .EnumerateArray()
            .DistinctBy(NameOf, StringComparer.OrdinalIgnoreCase)
            .Select(item => (Name: NameOf(item), File: Read(item)))
            .ToList();
        var compilation = CSharpCompilation.Create(
            "Reprobot.Reader",
            null,
            subjects.Select(subject => subject.File).Concat(Referenced(request)),
            Options
        );
        return
        [
            .. subjects.Select(subject =>
                compilation.GetAssemblyOrModuleSymbol(subject.File) as IAssemblySymbol
                ?? throw new BadImageFormatException($"{subject.Name} is not a .NET assembly.")
            ),
        ];
    }

    /// <summary>The request's references, without those that its assemblies replace.</summary>
    public static IEnumerable<MetadataReference> Referenced(JsonElement request)
    {
        var taken = request
            .GetProperty("assemblies")
            .EnumerateArray()
            .Select(NameOf)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. request.GetProperty("references").EnumerateArray().Where(item => taken.Add(NameOf(item))).Select(Read),
        ];
    }

    static string NameOf(JsonElement item) =>
        item.ValueKind == JsonValueKind.String
            ? Path.GetFileNameWithoutExtension(item.GetString()!)
            : item.Text("name");

    static MetadataReference Read(JsonElement item) =>
        item.ValueKind == JsonValueKind.String
            ? References.At(item.GetString()!)
            : MetadataReference.CreateFromImage(item.GetProperty("image").GetBytesFromBase64());
}
