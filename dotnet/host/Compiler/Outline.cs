using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace Reprobot.Host.Compiler;

/// <summary>What a piece of source holds, from its syntax alone.</summary>
static class Outline
{
    static readonly CSharpParseOptions Options = new CSharpParseOptions(
        LanguageVersion.Preview,
        DocumentationMode.None
    ).WithFeatures([new("FileBasedProgram", "true")]);

    public static CompilationUnitSyntax Parse(string source) =>
        SyntaxFactory.ParseCompilationUnit(source, options: Options);

    public static JsonObject Span(TextSpan span) => new() { ["start"] = span.Start, ["end"] = span.End };

    public static JsonObject Of(string source)
    {
        var root = Parse(source);
        var tokens = new List<SyntaxToken>();
        var comments = new JsonArray();
        var directives = new JsonArray();
        var words = new HashSet<string>();
        var strings = new HashSet<string>();
        foreach (var token in root.DescendantTokens(descendIntoTrivia: true))
        {
            if (!token.IsMissing)
                tokens.Add(token);
            if (token.IsKind(SyntaxKind.IdentifierToken) || token.IsKeyword())
                words.Add(token.ValueText);
            if (token.IsKind(SyntaxKind.StringLiteralToken) || token.IsKind(SyntaxKind.InterpolatedStringTextToken))
                strings.Add(token.ValueText);
            AddTrivia(token.LeadingTrivia, comments, directives);
            AddTrivia(token.TrailingTrivia, comments, directives);
        }
        return new JsonObject
        {
            ["items"] = Items.In(root),
            ["errors"] = Diagnostics.Describe(
                root.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            ),
            ["tokens"] = tokens.Count,
            ["words"] = words.ToJson(),
            ["strings"] = strings.ToJson(),
            ["comments"] = comments,
            ["directives"] = directives,
            ["ellipses"] = Ellipses(source, tokens),
            ["calls"] = root.DescendantNodes().OfType<InvocationExpressionSyntax>().Select(Call).ToJson(),
        };
    }

    static void AddTrivia(SyntaxTriviaList list, JsonArray comments, JsonArray directives)
    {
        foreach (var trivia in list)
        {
            if (trivia.IsDirective)
                directives.Add(Span(trivia.Span));
            if (trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia)
                comments.Add(Span(trivia.Span));
        }
    }

    /// <summary>Runs of dots that are tokens, so not those in strings and comments, with the tokens around them.</summary>
    static JsonArray Ellipses(string source, List<SyntaxToken> tokens)
    {
        var found = new JsonArray();
        for (var index = 0; index < tokens.Count; index++)
        {
            var start = tokens[index].SpanStart;
            var end = start;
            while (end < source.Length && source[end] is '.' or '…')
                end++;
            if (end - start < 3 && (end == start || source[start] != '…'))
                continue;
            var json = Span(TextSpan.FromBounds(start, end));
            json["before"] = index > 0 ? tokens[index - 1].Text : "";
            while (index + 1 < tokens.Count && tokens[index + 1].SpanStart < end)
                index++;
            json["after"] = index + 1 < tokens.Count ? tokens[index + 1].Text : "";
            found.Add(json);
        }
        return found;
    }

    static JsonNode Call(InvocationExpressionSyntax call)
    {
        var json = Span(call.Span);
        var access = call.Expression as MemberAccessExpressionSyntax;
        json["name"] = LastName(call.Expression);
        json["receiver"] = access is null ? "" : LastName(access.Expression);
        json["open"] = call.ArgumentList.SpanStart;
        json["inLoop"] = call.Ancestors()
            .Any(node => node is WhileStatementSyntax or DoStatementSyntax or ForStatementSyntax);
        var value = call.Parent
            is AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "_" } } discard
            ? discard
            : (SyntaxNode)call;
        if (value.Parent is ExpressionStatementSyntax { Parent: BlockSyntax or GlobalStatementSyntax } statement)
            json["statement"] = Span(statement.Span);
        return json;
    }

    public static string LastName(ExpressionSyntax expression) =>
        expression switch
        {
            SimpleNameSyntax name => name.Identifier.ValueText,
            QualifiedNameSyntax name => LastName(name.Right),
            MemberAccessExpressionSyntax access => LastName(access.Name),
            MemberBindingExpressionSyntax binding => LastName(binding.Name),
            PredefinedTypeSyntax type => type.Keyword.Text,
            _ => "",
        };
}
