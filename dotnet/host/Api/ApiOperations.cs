using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Api;

/// <summary>Answers with the API of assemblies, as source or as a list.</summary>
static class ApiOperations
{
    [Operation("api-source")]
    static JsonNode Source(JsonElement request)
    {
        var (only, existing) = (Ids(request, "only"), Ids(request, "existing"));
        var options = new WriterOptions
        {
            Style = Enum.Parse<Style>(request.Text("style"), ignoreCase: true),
            Include = symbol => only?.Contains(Surface.Id(symbol)) ?? true,
            Exists = type => existing?.Contains(Surface.Id(type)) ?? false,
            FoldExtensions = request.Flag("foldExtensions"),
            Merged = request.Flag("merged"),
            AssumePublic = request.TryGetProperty("sketch", out _),
        };
        return Assemblies
            .Load(request)
            .Select(assembly => new JsonObject
            {
                ["assembly"] = assembly.Name,
                ["source"] = ReferenceWriter.Write(assembly, options),
            })
            .ToJson();
    }

    [Operation("api-list")]
    static JsonNode List(JsonElement request) =>
        Assemblies.Load(request).SelectMany(Surface.Types).SelectMany(Surface.Walk).Select(Describe).ToJson();

    [Operation("api-ids")]
    static JsonNode AllIds(JsonElement request) =>
        string.Join(
            '\n',
            Assemblies.Load(request).SelectMany(Surface.Types).SelectMany(Surface.Walk).Select(Surface.Id)
        );

    static HashSet<string>? Ids(JsonElement request, string name) =>
        request.TryGetProperty(name, out _) ? [.. request.Texts(name)] : null;

    static JsonNode Describe(ISymbol symbol)
    {
        var block = symbol.ContainingType is { IsExtension: true } ? symbol.ContainingType : null;
        var container = (block ?? symbol).ContainingSymbol;
        var entry = new JsonObject
        {
            ["id"] = Surface.Id(symbol),
            ["kind"] = Kind(symbol),
            ["name"] = symbol is IMethodSymbol { MethodKind: MethodKind.Constructor } ? container.Name : symbol.Name,
            ["container"] = container is INamespaceSymbol { IsGlobalNamespace: true } ? "N:" : Surface.Id(container),
            ["signature"] = block is null
                ? ReferenceWriter.Signature(symbol)
                : $"{ReferenceWriter.Signature(block)} {ReferenceWriter.Signature(symbol)}",
            ["assembly"] = symbol.ContainingAssembly.Name,
            ["static"] = symbol.IsStatic,
            ["protected"] = symbol.DeclaredAccessibility != Accessibility.Public,
        };
        if (block?.ExtensionParameter?.Type is INamedTypeSymbol extended)
            entry["extends"] = Surface.Id(extended.OriginalDefinition);
        return entry;
    }

    static string Kind(ISymbol symbol) =>
        symbol switch
        {
            INamedTypeSymbol => "type",
            IMethodSymbol { MethodKind: MethodKind.Constructor } => "constructor",
            IMethodSymbol { MethodKind: MethodKind.UserDefinedOperator or MethodKind.Conversion } => "operator",
            IMethodSymbol => "method",
            IPropertySymbol => "property",
            IEventSymbol => "event",
            _ => "field",
        };
}
