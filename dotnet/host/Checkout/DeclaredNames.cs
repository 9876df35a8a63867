using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Checkout;

/// <summary>The names that source files declare, by syntax alone, so that no build is needed.</summary>
static class DeclaredNames
{
    static readonly CSharpParseOptions Options = new(
        LanguageVersion.Preview,
        DocumentationMode.None,
        preprocessorSymbols: ["NET", "NETCOREAPP"]
    );

    [Operation("declared-names")]
    static JsonNode Read(JsonElement request) => request.Texts("sources").Select(Describe).ToJson();

    static JsonNode Describe(string source)
    {
        var members = CSharpSyntaxTree
            .ParseText(source, Options)
            .GetRoot()
            .DescendantNodes(node =>
                node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax
            )
            .OfType<MemberDeclarationSyntax>()
            .ToArray();
        var open = members.Where(member => member.Modifiers.Any(SyntaxKind.PublicKeyword)).ToArray();
        var types = open.Where(member => member.Parent is not TypeDeclarationSyntax).ToArray();
        var extensions = open.OfType<MethodDeclarationSyntax>().Where(IsExtension);
        return new JsonObject
        {
            ["namespaces"] = Distinct(types.Select(NamespaceOf)),
            ["types"] = Distinct(types.Select(NameOf)),
            ["extensions"] = Distinct(extensions.Select(NameOf)),
            ["all"] = Distinct(members.Select(NameOf)),
        };
    }

    static JsonArray Distinct(IEnumerable<string> names) => names.Where(name => name.Length > 0).Distinct().ToJson();

    static bool IsExtension(MethodDeclarationSyntax method) =>
        method
            .Ancestors()
            .OfType<ClassDeclarationSyntax>()
            .Any(type => type.Modifiers.Any(SyntaxKind.PublicKeyword) || type.Modifiers.Any(SyntaxKind.PartialKeyword))
        && (
            method.ParameterList.Parameters.FirstOrDefault()?.Modifiers.Any(SyntaxKind.ThisKeyword) == true
            || method.Parent is TypeDeclarationSyntax { Keyword.Text: "extension" }
        );

    static string NamespaceOf(SyntaxNode node) =>
        string.Join(
            '.',
            node.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Reverse().Select(space => space.Name)
        );

    static string NameOf(MemberDeclarationSyntax member) =>
        member switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
            DelegateDeclarationSyntax type => type.Identifier.ValueText,
            MethodDeclarationSyntax method => method.Identifier.ValueText,
            _ => "",
        };
}
