using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Gives the same facts as <c>Sketch</c>, for a library that was built before and after a change.</summary>
static class Built
{
    [Operation("proposal-built")]
    static JsonNode Run(JsonElement request)
    {
        var (before, after) = (Side(request, "before"), Side(request, "after"));
        var ids = request.Texts("added").ToHashSet();
        var added = Api(after)
            .Where(symbol => ids.Contains(Surface.Id(symbol)))
            .ToHashSet(SymbolEqualityComparer.Default);
        var subject = new Subject(before, after, added, request.Texts("references"));
        var spaces = added
            .Select(symbol => symbol.ContainingNamespace)
            .Where(space => !space.IsGlobalNamespace)
            .Select(space => space.ToDisplayString())
            .Distinct()
            .ToList();
        var examples = new Examples(
            request,
            new Imports(
                subject.References,
                spaces,
                Api(after).OfType<INamedTypeSymbol>().Select(type => type.Name).ToHashSet()
            )
        );
        var options = Block.Options.WithPreprocessorSymbols(request.Texts("symbols"));
        var tests = request
            .GetProperty("tests")
            .EnumerateObject()
            .Select(file => CSharpSyntaxTree.ParseText(file.Value.GetString()!, options, file.Name))
            .ToList();
        return new JsonObject
        {
            ["entries"] = added.Select(symbol => Facts.Of(symbol, subject)).ToJson(),
            ["calls"] = Rebinding.Of(subject, examples.Trees, tests),
        };
    }

    /// <summary>The public API of a side's first assembly.</summary>
    public static IEnumerable<ISymbol> Api(Compilation side) =>
        Surface
            .Types((IAssemblySymbol)side.GetAssemblyOrModuleSymbol(side.References.First())!)
            .SelectMany(Surface.Walk);

    /// <summary>The compilation of one side. Its assembly images replace any references of the same name.</summary>
    public static CSharpCompilation Side(JsonElement request, string name)
    {
        var images = request
            .GetProperty(name)
            .EnumerateArray()
            .Select(item =>
                (
                    Name: item.Text("name"),
                    Reference: (MetadataReference)
                        MetadataReference.CreateFromImage(item.GetProperty("image").GetBytesFromBase64())
                )
            );
        var files = request
            .Texts("references")
            .Select(path => (Name: Path.GetFileNameWithoutExtension(path), Reference: References.At(path)));
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            allowUnsafe: true,
            concurrentBuild: false
        );
        return CSharpCompilation.Create(
            request.Text("caller"),
            null,
            images.Concat(files).DistinctBy(item => item.Name).Select(item => item.Reference),
            options
        );
    }
}
