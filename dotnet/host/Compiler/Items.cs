using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Reprobot.Host.Compiler;

/// <summary>The usings, statements and declarations of a file, nested as they are written.</summary>
static class Items
{
    const int DeepestNesting = 8;

    public static JsonArray In(SyntaxNode parent, int depth = 0) =>
        parent
            .ChildNodes()
            .Where(node => depth < DeepestNesting)
            .Where(node =>
                node is MemberDeclarationSyntax or UsingDirectiveSyntax
                || (node is AttributeListSyntax && parent is CompilationUnitSyntax)
            )
            .Select(node => Describe(node is GlobalStatementSyntax global ? global.Statement : node, depth))
            .ToJson();

    static JsonNode Describe(SyntaxNode node, int depth)
    {
        var json = Outline.Span(node.FullSpan);
        json["kind"] = Kind(node);
        json["names"] = Names(node).ToJson();
        var modifiers = node switch
        {
            MemberDeclarationSyntax member => member.Modifiers,
            LocalFunctionStatementSyntax function => function.Modifiers,
            LocalDeclarationStatementSyntax local => local.Modifiers,
            _ => default,
        };
        json["modifiers"] = modifiers.Select(token => token.Text).ToJson();
        var lists = node.ChildNodes().OfType<AttributeListSyntax>().ToArray();
        json["attributes"] = lists
            .SelectMany(list => list.Attributes)
            .Select(attribute => Outline.LastName(attribute.Name))
            .ToJson();
        // Where a modifier can be inserted.
        json["head"] =
            lists.Length > 0
                ? Math.Max(lists[^1].Span.End, lists[^1].GetLastToken().GetNextToken().SpanStart)
                : node.SpanStart;
        json["generic"] = node.ChildNodes().OfType<TypeParameterListSyntax>().Any();
        json["parameters"] = node.ChildNodes()
            .OfType<ParameterListSyntax>()
            .SelectMany(list => list.Parameters)
            .Select(DescribeParameter)
            .ToJson();
        json["returns"] = (
            (node as MethodDeclarationSyntax)?.ReturnType ?? (node as LocalFunctionStatementSyntax)?.ReturnType
        )?.ToString() ?? "";
        json["bases"] = (
            (node as BaseTypeDeclarationSyntax)?.BaseList?.Types.Select(type => Outline.LastName(type.Type)) ?? []
        ).ToJson();
        json["hasBody"] = node.ChildNodes()
            .Any(child => child is BlockSyntax { Statements.Count: > 0 } or ArrowExpressionClauseSyntax);
        json["members"] = node is BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax ? In(node, depth + 1) : [];
        json["uses"] = node.DescendantNodes()
            .OfType<SimpleNameSyntax>()
            .Select(name => name.Identifier.ValueText)
            .Distinct()
            .ToJson();
        if (node is FileScopedNamespaceDeclarationSyntax space)
            json["bodyStart"] = space.SemicolonToken.Span.End;
        return json;
    }

    static JsonNode DescribeParameter(ParameterSyntax parameter) =>
        new JsonObject
        {
            ["type"] = parameter.Type?.ToString() ?? "",
            ["optional"] = parameter.Default is not null,
            ["receiver"] = parameter.Modifiers.Any(SyntaxKind.ThisKeyword),
        };

    static string Kind(SyntaxNode node) =>
        node switch
        {
            UsingDirectiveSyntax => "using",
            AttributeListSyntax => "attribute",
            BaseNamespaceDeclarationSyntax => "namespace",
            InterfaceDeclarationSyntax => "interface",
            BaseTypeDeclarationSyntax or DelegateDeclarationSyntax => "type",
            LocalFunctionStatementSyntax or MethodDeclarationSyntax => "method",
            ConstructorDeclarationSyntax => "constructor",
            IncompleteMemberSyntax => "incomplete",
            EmptyStatementSyntax => "empty",
            LocalDeclarationStatementSyntax => "variable",
            StatementSyntax => "statement",
            _ => "member",
        };

    static IEnumerable<string> Names(SyntaxNode node) =>
        node switch
        {
            UsingDirectiveSyntax directive => [directive.NamespaceOrType.ToString()],
            BaseNamespaceDeclarationSyntax space => [space.Name.ToString()],
            BaseTypeDeclarationSyntax type => [type.Identifier.ValueText],
            DelegateDeclarationSyntax type => [type.Identifier.ValueText],
            MethodDeclarationSyntax method => [method.Identifier.ValueText],
            LocalFunctionStatementSyntax function => [function.Identifier.ValueText],
            PropertyDeclarationSyntax property => [property.Identifier.ValueText],
            BaseFieldDeclarationSyntax field => field.Declaration.Variables.Select(variable =>
                variable.Identifier.ValueText
            ),
            LocalDeclarationStatementSyntax local => local.Declaration.Variables.Select(variable =>
                variable.Identifier.ValueText
            ),
            _ => [],
        };
}
