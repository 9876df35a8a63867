using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Reprobot.Host.Compiler;

/// <summary>Describes diagnostics, with the syntax that each points at.</summary>
static class Diagnostics
{
    const int Most = 200;

    public static JsonArray Describe(IEnumerable<Diagnostic> diagnostics) =>
        diagnostics
            .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
            .OrderBy(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error ? 0 : 1)
            .Take(Most)
            .Select(Describe)
            .ToJson();

    static JsonNode Describe(Diagnostic diagnostic)
    {
        var location = diagnostic.Location;
        var position = location.GetLineSpan();
        var json = Outline.Span(location.SourceSpan);
        json["id"] = diagnostic.Id;
        json["severity"] = diagnostic.Severity == DiagnosticSeverity.Error ? "error" : "warning";
        json["message"] = diagnostic.GetMessage(CultureInfo.InvariantCulture);
        json["file"] = Path.GetFileName(position.Path) ?? "";
        json["line"] = position.StartLinePosition.Line + 1;
        if (diagnostic.Severity != DiagnosticSeverity.Error || location.SourceTree?.GetRoot() is not { } root)
            return json;
        if (!root.FullSpan.Contains(location.SourceSpan))
            return json;

        var node = root.FindNode(location.SourceSpan, getInnermostNodeForTie: true);
        if ((node is MemberAccessExpressionSyntax access ? access.Name : node) is SimpleNameSyntax name)
            json["name"] = Describe(name);
        var owner = node.AncestorsAndSelf()
            .FirstOrDefault(item => item is StatementSyntax or UsingDirectiveSyntax or MemberDeclarationSyntax);
        if (owner is not null)
            json["owner"] = DescribeOwner(owner, node);
        if (node is VariableDeclaratorSyntax or SingleVariableDesignationSyntax)
            json["mentions"] = Mentions(node);
        return json;
    }

    /// <summary>A variable's declaration and its uses from there to the end of its block.</summary>
    static JsonArray Mentions(SyntaxNode variable)
    {
        var declared = variable.GetFirstToken();
        var scope = variable.Ancestors().First(node => node is BlockSyntax or CompilationUnitSyntax);
        var uses = scope
            .DescendantNodes(node => node is not BaseTypeDeclarationSyntax)
            .OfType<IdentifierNameSyntax>()
            .Where(name => name.SpanStart >= variable.Span.End && name.Identifier.Text == declared.Text)
            .Where(name =>
                name.Parent is not (NameColonSyntax or NameEqualsSyntax or MemberBindingExpressionSyntax)
                && (name.Parent as MemberAccessExpressionSyntax)?.Name != name
            );
        return uses.Select(name => name.Span).Prepend(declared.Span).Select(Outline.Span).ToJson();
    }

    static JsonObject Describe(SimpleNameSyntax name) =>
        new()
        {
            ["text"] = name.Identifier.ValueText,
            ["arity"] = name.Arity,
            ["role"] = name.Parent switch
            {
                AttributeSyntax => "attribute",
                InvocationExpressionSyntax => "call",
                MemberAccessExpressionSyntax access when access.Name == name => "member",
                MemberBindingExpressionSyntax => "member",
                AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax } assignment
                    when assignment.Left == name && assignment.OperatorToken.Text == "=" => "assigned",
                _ => "other",
            },
        };

    static JsonObject DescribeOwner(SyntaxNode owner, SyntaxNode node)
    {
        var json = Outline.Span(owner.Span);
        json["kind"] = owner switch
        {
            UsingDirectiveSyntax => "using",
            ExpressionStatementSyntax statement when statement.Expression == node => "expression",
            LocalDeclarationStatementSyntax => "declaration",
            MethodDeclarationSyntax or LocalFunctionStatementSyntax => "method",
            ReturnStatementSyntax => "return",
            StatementSyntax => "statement",
            _ => "member",
        };
        json["topLevel"] = owner.Parent is GlobalStatementSyntax;
        if (owner is UsingDirectiveSyntax directive)
            json["target"] = directive.NamespaceOrType.ToString();
        return json;
    }
}
