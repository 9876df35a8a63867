using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Api;

/// <summary>Finds APIs that assemblies do not declare, but that a caller still reaches through them.</summary>
static class Moves
{
    [Operation("api-reach")]
    static JsonNode Reach(JsonElement request)
    {
        var assemblies = Assemblies.Load(request);
        var own = assemblies.SelectMany(Surface.Types).SelectMany(WithNested).ToLookup(Surface.Id);
        var forwarded = assemblies
            .SelectMany(assembly => assembly.GetForwardedTypes())
            .SelectMany(WithNested)
            .ToLookup(Surface.Id);
        var missing = assemblies
            .SelectMany(assembly => assembly.GetForwardedTypes())
            .Where(type => type.TypeKind == TypeKind.Error)
            .ToLookup(MissingId);
        var found = new JsonArray();
        foreach (var entry in request.GetProperty("entries").EnumerateArray())
        {
            var id = entry.Text("id");
            var typeId = id.StartsWith("T:", StringComparison.Ordinal) ? id : entry.Text("container");
            void Found(string how, string place) =>
                found.Add(
                    new JsonObject
                    {
                        ["id"] = id,
                        ["how"] = how,
                        ["place"] = place,
                    }
                );
            if (own[typeId].Concat(forwarded[typeId]).FirstOrDefault() is { } type)
            {
                var owner =
                    id == typeId
                        ? type
                        : Surface
                            .Ancestors(type)
                            .Prepend(type)
                            .FirstOrDefault(candidate => Declares(candidate, type, id[typeId.Length..], entry));
                if (ReferenceEquals(owner, type))
                    Found("assembly", type.ContainingAssembly.Name);
                else if (owner is not null)
                    Found("base", Surface.Id(owner.OriginalDefinition));
            }
            else if (Outward(typeId).SelectMany(outer => missing[outer]).FirstOrDefault() is { } gone)
                Found("missing-assembly", gone.ContainingAssembly?.Name ?? "");
        }
        return found;
    }

    /// <param name="tail">What follows the type in the member's ID. The members of a base such as <c>List&lt;int&gt;</c> have <c>int</c> in theirs.</param>
    static bool Declares(INamedTypeSymbol owner, INamedTypeSymbol asked, string tail, JsonElement entry)
    {
        var inherited = !ReferenceEquals(owner, asked);
        return Surface
            .Members(owner)
            .SelectMany(member =>
                member is INamedTypeSymbol { IsExtension: true } block ? Surface.Members(block) : [member]
            )
            .Any(member =>
                Surface.IsVisible(member)
                && !(inherited && member is IMethodSymbol { MethodKind: MethodKind.Constructor })
                && Surface.Id(member) is var id
                && id[0] == entry.Text("id")[0]
                && id.EndsWith(tail, StringComparison.Ordinal)
                // A base member that is less visible, or static where this one was not, does not serve its callers.
                && (
                    !inherited
                    || (
                        member.IsStatic == entry.Flag("static")
                        && (member.DeclaredAccessibility == Accessibility.Public || entry.Flag("protected"))
                    )
                )
            );
    }

    static IEnumerable<INamedTypeSymbol> WithNested(INamedTypeSymbol type) =>
        type.TypeKind != TypeKind.Error && Surface.IsVisible(type)
            ? type.GetTypeMembers().SelectMany(WithNested).Prepend(type)
            : [];

    static string MissingId(INamedTypeSymbol type) =>
        type.ContainingNamespace is { IsGlobalNamespace: false } space
            ? $"T:{space}.{type.MetadataName}"
            : $"T:{type.MetadataName}";

    static IEnumerable<string> Outward(string id)
    {
        for (var end = id.Length; end > 0; end = id.LastIndexOf('.', end - 1))
            yield return id[..end];
    }
}
