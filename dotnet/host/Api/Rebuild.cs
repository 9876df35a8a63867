using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Api;

/// <summary>Compiles reference source as a stand-in for an assembly: with its name, version and public key.</summary>
static class Rebuild
{
    static readonly SymbolDisplayFormat Everything = SymbolDisplayFormat
        .FullyQualifiedFormat.WithGlobalNamespaceStyle(SymbolDisplayGlobalNamespaceStyle.Omitted)
        .WithGenericsOptions(All<SymbolDisplayGenericsOptions>())
        .WithMemberOptions(All<SymbolDisplayMemberOptions>())
        .WithParameterOptions(All<SymbolDisplayParameterOptions>())
        .WithKindOptions(All<SymbolDisplayKindOptions>())
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    [Operation("api-rebuild")]
    static JsonNode Run(JsonElement request)
    {
        var original = Assemblies.Load(request).Single();
        var identity = original.Identity;
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            allowUnsafe: true,
            concurrentBuild: false,
            deterministic: true,
            cryptoPublicKey: identity.PublicKey,
            publicSign: identity.HasPublicKey
        );
        string[] sources =
        [
            request.Text("source"),
            $"[assembly: System.Reflection.AssemblyVersion(\"{identity.Version}\")]",
        ];
        // The core library defines System.Object, and must be compiled with no references.
        var references = original.GetTypeByMetadataName("System.Object") is null ? Assemblies.Referenced(request) : [];
        var compilation = CSharpCompilation.Create(
            identity.Name,
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            references,
            options
        );
        var image = new MemoryStream();
        var result = compilation.Emit(image, options: new EmitOptions(runtimeMetadataVersion: "v4.0.30319"));
        return new JsonObject
        {
            ["assembly"] = result.Success ? Convert.ToBase64String(image.GetBuffer(), 0, (int)image.Length) : null,
            ["diagnostics"] = Diagnostics.Describe(result.Diagnostics),
            ["lost"] = (
                result.Success ? Declarations(original).Except(Declarations(Reread(image, references))) : []
            ).ToJson(),
        };
    }

    static IAssemblySymbol Reread(MemoryStream image, IEnumerable<MetadataReference> references)
    {
        var file = MetadataReference.CreateFromImage(image.ToArray());
        return (IAssemblySymbol)
            CSharpCompilation.Create("Reprobot.Reader", null, references.Append(file)).GetAssemblyOrModuleSymbol(file)!;
    }

    // Declarations are compared in Roslyn's own format, so that an omission by our writer shows. ApiCompat would miss
    // nullability, default values and constants.
    static IEnumerable<string> Declarations(IAssemblySymbol assembly) =>
        Surface.Types(assembly).SelectMany(Surface.Walk).Select(symbol => symbol.ToDisplayString(Everything));

    static T All<T>()
        where T : struct, Enum => (T)(object)Enum.GetValues<T>().Aggregate(0, (all, flag) => all | (int)(object)flag);
}
