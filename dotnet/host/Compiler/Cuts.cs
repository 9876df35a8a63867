using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace Reprobot.Host.Compiler;

/// <summary>Every way to make a file smaller that leaves its syntax whole: a span to drop, less a part to keep.</summary>
static class Cuts
{
    public static JsonArray Of(string source)
    {
        var cuts = new JsonArray();
        void Add(string kind, TextSpan span, TextSpan? keep = null)
        {
            var json = Outline.Span(span);
            json["kind"] = kind;
            if (keep is { } kept)
                json["keep"] = Outline.Span(kept);
            cuts.Add(json);
        }

        foreach (var node in Outline.Parse(source).DescendantNodes())
        {
            if (node is UsingDirectiveSyntax)
                Add("dependency", node.FullSpan);
            if (
                node
                is AttributeListSyntax
                    or BaseListSyntax
                    or CatchClauseSyntax
                    or FinallyClauseSyntax
                    or ElseClauseSyntax
            )
                Add("construct", node.Span);
            if (node is MemberDeclarationSyntax and not (GlobalStatementSyntax or EnumMemberDeclarationSyntax))
                Add("declaration", node.FullSpan);
            if (node is StatementSyntax { Parent: BlockSyntax or GlobalStatementSyntax })
                Add("statement", node.FullSpan);
            if (node is InitializerExpressionSyntax initializer)
                foreach (var span in Elements(initializer.Expressions))
                    Add("data", span);
            if (node is CollectionExpressionSyntax collection)
                foreach (var span in Elements(collection.Elements))
                    Add("data", span);
            foreach (var part in Parts(node))
                Add(
                    "construct",
                    node.Span,
                    part is BlockSyntax { Statements.Count: > 0 } block ? block.Statements.Span : part.Span
                );
        }
        return cuts;
    }

    static IEnumerable<TextSpan> Elements<T>(SeparatedSyntaxList<T> list)
        where T : SyntaxNode =>
        list.Select(
            (element, index) =>
                TextSpan.FromBounds(
                    element.SpanStart,
                    index < list.SeparatorCount ? list.GetSeparator(index).FullSpan.End : element.Span.End
                )
        );

    /// <summary>Children that can stand in for their parent.</summary>
    static SyntaxNode[] Parts(SyntaxNode node) =>
        node switch
        {
            IfStatementSyntax branch => branch.Else is { } other
                ? [branch.Statement, other.Statement]
                : [branch.Statement],
            ForStatementSyntax loop => [loop.Statement],
            CommonForEachStatementSyntax loop => [loop.Statement],
            WhileStatementSyntax loop => [loop.Statement],
            UsingStatementSyntax scope => [scope.Statement],
            LockStatementSyntax scope => [scope.Statement],
            TryStatementSyntax attempt => [attempt.Block],
            ConditionalExpressionSyntax choice => [choice.WhenTrue, choice.WhenFalse],
            BinaryExpressionSyntax binary => [binary.Left, binary.Right],
            InvocationExpressionSyntax
            {
                Expression: MemberAccessExpressionSyntax { Expression: InvocationExpressionSyntax earlier }
            } => [earlier],
            InvocationExpressionSyntax
            {
                Parent: ExpressionStatementSyntax,
                ArgumentList.Arguments: [{ Expression: InvocationExpressionSyntax inner }]
            } => [inner],
            _ => [],
        };
}
