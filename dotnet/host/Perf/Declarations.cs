using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Perf;

/// <summary>What source files declare, without compiling them.</summary>
static class Declarations
{
    /// <summary>For each of `sources`, the full names of its outermost types, and its extension methods.</summary>
    [Operation("declarations")]
    static JsonNode Describe(JsonElement request)
    {
        var options = Options(request);
        return request
            .Texts("sources")
            .Select(source =>
            {
                var root = CSharpSyntaxTree.ParseText(source, options).GetRoot();
                var types = root.DescendantNodes(node =>
                        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax
                    )
                    .ToArray();
                var methods = types
                    .OfType<ClassDeclarationSyntax>()
                    .SelectMany(type => type.Members)
                    .OfType<MethodDeclarationSyntax>();
                return (JsonNode)
                    new JsonObject
                    {
                        ["types"] = types.Select(FullName).OfType<string>().ToJson(),
                        ["extensions"] = methods
                            .Where(method =>
                                method.ParameterList.Parameters.Any(one => one.Modifiers.Any(SyntaxKind.ThisKeyword))
                            )
                            .Select(method => method.Identifier.ValueText)
                            .ToJson(),
                    };
            })
            .ToJson();
    }

    /// <summary>The types of `source`, and its methods, fields and properties that override nothing. `head` is where their attributes end.</summary>
    [Operation("members")]
    static JsonNode Members(JsonElement request) =>
        CSharpSyntaxTree
            .ParseText(request.Text("source"), Options(request))
            .GetRoot()
            .DescendantNodes()
            .OfType<MemberDeclarationSyntax>()
            .Where(member =>
                member
                    is TypeDeclarationSyntax
                        or MethodDeclarationSyntax
                        or FieldDeclarationSyntax
                        or PropertyDeclarationSyntax
                && !member.Modifiers.Any(SyntaxKind.OverrideKeyword)
            )
            .Select(member =>
            {
                var json = Outline.Span(member.Span);
                json["type"] = member is TypeDeclarationSyntax;
                json["name"] = (
                    (member as TypeDeclarationSyntax)?.Identifier
                    ?? (member as MethodDeclarationSyntax)?.Identifier
                    ?? (member as PropertyDeclarationSyntax)?.Identifier
                    ?? ((FieldDeclarationSyntax)member).Declaration.Variables[0].Identifier
                ).ValueText;
                json["attributes"] = member
                    .AttributeLists.SelectMany(list => list.Attributes)
                    .Select(attribute => Outline.LastName(attribute.Name))
                    .ToJson();
                json["head"] = member.AttributeLists.Count > 0 ? member.AttributeLists.Span.End : member.SpanStart;
                return (JsonNode)json;
            })
            .ToJson();

    /// <summary>The attribute lists of `source`.</summary>
    [Operation("attributes")]
    static JsonNode Attributes(JsonElement request) =>
        CSharpSyntaxTree
            .ParseText(request.Text("source"))
            .GetRoot()
            .DescendantNodes()
            .OfType<AttributeListSyntax>()
            .Select(list =>
            {
                var json = Outline.Span(list.Span);
                json["attributes"] = list
                    .Attributes.Select(attribute =>
                    {
                        var one = Outline.Span(attribute.Span);
                        one["name"] = Outline.LastName(attribute.Name);
                        return (JsonNode)one;
                    })
                    .ToJson();
                return (JsonNode)json;
            })
            .ToJson();

    static CSharpParseOptions Options(JsonElement request) =>
        new(LanguageVersion.Preview, DocumentationMode.None, preprocessorSymbols: request.Texts("symbols"));

    static string? FullName(SyntaxNode node)
    {
        var name = (node as BaseTypeDeclarationSyntax)?.Identifier.ValueText
            ?? (node as DelegateDeclarationSyntax)?.Identifier.ValueText;
        return name is null
            ? null
            : string.Join(
                '.',
                node.Ancestors()
                    .OfType<BaseNamespaceDeclarationSyntax>()
                    .Reverse()
                    .Select(space => space.Name.ToString())
                    .Append(name)
            );
    }
}
