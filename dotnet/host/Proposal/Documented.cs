using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Lists the declarations of source files and whether each has docs, from syntax alone, so that it needs no build.</summary>
static class Documented
{
    [Operation("proposal-documented")]
    static JsonNode Run(JsonElement request)
    {
        var options = Block
            .Options.WithDocumentationMode(DocumentationMode.Parse)
            .WithPreprocessorSymbols(request.Texts("symbols"));
        return request
            .Texts("sources")
            .SelectMany(source =>
                SyntaxFactory
                    .ParseCompilationUnit(source, options: options)
                    .DescendantNodes(node =>
                        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or BaseTypeDeclarationSyntax
                    )
            )
            .OfType<MemberDeclarationSyntax>()
            .Where(member =>
                member
                    is not (
                        BaseNamespaceDeclarationSyntax
                        or GlobalStatementSyntax
                        or IncompleteMemberSyntax
                        or ExtensionBlockDeclarationSyntax
                    )
            )
            .Select(member => new JsonObject
            {
                ["name"] = string.Join(
                    '.',
                    member
                        .AncestorsAndSelf()
                        .Where(node => node == member || Placement.IsType(node))
                        .Reverse()
                        .Select(Name)
                ),
                ["visible"] =
                    member is EnumMemberDeclarationSyntax
                    || member.Parent is InterfaceDeclarationSyntax
                    || member.Modifiers.Any(token =>
                        token.Kind() is SyntaxKind.PublicKeyword or SyntaxKind.ProtectedKeyword
                    ),
                ["documented"] = member
                    .GetLeadingTrivia()
                    .Any(trivia => trivia.GetStructure() is DocumentationCommentTriviaSyntax),
            })
            .ToJson();
    }

    static string Name(SyntaxNode node)
    {
        var name = node switch
        {
            OperatorDeclarationSyntax @operator => $"operator {@operator.OperatorToken}",
            ConversionOperatorDeclarationSyntax conversion => $"operator {Brief(conversion.Type)}",
            IndexerDeclarationSyntax => "this",
            _ => Placement.NameOf(node),
        };
        var parameters =
            node is TypeDeclarationSyntax
                ? null
                : node.ChildNodes().OfType<BaseParameterListSyntax>().FirstOrDefault()?.Parameters;
        var typeParameters = node.ChildNodes()
            .OfType<TypeParameterListSyntax>()
            .FirstOrDefault()
            ?.Parameters.Select(parameter => parameter.Identifier.Text);
        return name
            + (typeParameters is null ? "" : $"<{string.Join(", ", typeParameters)}>")
            + (parameters is { } list ? $"({string.Join(", ", list.Select(parameter => Brief(parameter.Type)))})" : "");
    }

    /// <summary>
    /// A type's name without qualifiers, since reference source qualifies every name and the implementation does not.
    /// </summary>
    static string Brief(TypeSyntax? type) =>
        type switch
        {
            QualifiedNameSyntax qualified => Brief(qualified.Right),
            AliasQualifiedNameSyntax alias => Brief(alias.Name),
            GenericNameSyntax generic =>
                $"{generic.Identifier}<{string.Join(", ", generic.TypeArgumentList.Arguments.Select(Brief))}>",
            NullableTypeSyntax nullable => $"{Brief(nullable.ElementType)}?",
            ArrayTypeSyntax array => $"{Brief(array.ElementType)}{array.RankSpecifiers}",
            PointerTypeSyntax pointer => $"{Brief(pointer.ElementType)}*",
            TupleTypeSyntax tuple => $"({string.Join(", ", tuple.Elements.Select(element => Brief(element.Type)))})",
            _ => type?.ToString() ?? "",
        };
}
