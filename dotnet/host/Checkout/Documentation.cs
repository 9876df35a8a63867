using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Checkout;

/// <summary>Names APIs as a person would, and tells which of them an XML documentation file leaves out.</summary>
static class Documentation
{
    [Operation("api-documentation")]
    static JsonNode Of(JsonElement request)
    {
        var documented = Documented(request.Text("docs"));
        return Assemblies
            .Load(request)
            .SelectMany(assembly => Surface.TopLevelTypes(assembly.GlobalNamespace))
            .SelectMany(Surface.Walk)
            .Select(
                JsonNode (symbol) =>
                    new JsonObject
                    {
                        ["id"] = Surface.Id(symbol),
                        ["name"] = symbol.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat),
                        ["documented"] =
                            documented.Contains(Surface.Id(symbol))
                            || documented.Contains(symbol.GetDocumentationCommentId()),
                        ["implicit"] = IsImplicit(symbol),
                    }
            )
            .ToJson();
    }

    static HashSet<string?> Documented(string xml)
    {
        if (xml == "")
            return [];
        using var reader = XmlReader.Create(
            new StringReader(xml.TrimStart('\uFEFF')),
            new() { CheckCharacters = false }
        );
        return
        [
            .. XDocument
                .Load(reader)
                .Descendants("member")
                .Where(Explains)
                .Select(member => (string?)member.Attribute("name")),
        ];
    }

    static bool Explains(XElement member) =>
        member.Element("inheritdoc") is not null
        || member.Elements("summary").Any(summary => summary.HasElements || !string.IsNullOrWhiteSpace(summary.Value));

    // Metadata does not tell a default constructor from one that was written.
    static bool IsImplicit(ISymbol symbol) =>
        symbol
            is IMethodSymbol
            {
                MethodKind: MethodKind.Constructor,
                Parameters: [],
                ContainingType.InstanceConstructors: [_]
            }
        || symbol.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "CompilerGeneratedAttribute");
}
