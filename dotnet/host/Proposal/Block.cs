using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace Reprobot.Host.Proposal;

/// <summary>A declaration at the top of a namespace, or a member that stands in no type.</summary>
sealed record Piece(Block Block, string? Namespace, MemberDeclarationSyntax Node);

/// <summary>One code block of a proposal, read as far as the parser can make sense of it.</summary>
sealed class Block
{
    public static readonly CSharpParseOptions Options = new(LanguageVersion.Preview, DocumentationMode.None);
    const string MarkKind = "proposal";

    readonly HashSet<int>? added;
    readonly List<int> ellipses = [];

    Block(JsonElement json)
    {
        Text = json.Text("text");
        if (json.TryGetProperty("added", out var lines))
            added = [.. lines.EnumerateArray().Select(line => line.GetInt32())];
        // The block is parsed as a script, which may have members outside any type, as sketches do.
        var parsed = SyntaxFactory.ParseCompilationUnit(
            WithoutEllipses(),
            options: Options.WithKind(SourceCodeKind.Script)
        );
        Root = parsed.ReplaceNodes(parsed.DescendantNodes().Where(IsDeclaration), (node, copy) =>
            copy.WithAdditionalAnnotations(Marks(node))
        );
        Collect(Root.Members, null);
    }

    public string Text { get; }
    public CompilationUnitSyntax Root { get; }
    public List<Piece> Pieces { get; } = [];

    /// <summary>Declarations whose signatures are not C#.</summary>
    public List<string> Unread { get; } = [];

    public bool IsElided => ellipses.Count > 0;

    public static List<Block> All(JsonElement request, string name) =>
        [.. request.GetProperty(name).EnumerateArray().Select(json => new Block(json))];

    public static IEnumerable<SyntaxNode> Marked(SyntaxNode root) => root.GetAnnotatedNodes(MarkKind);

    /// <summary>
    /// Whether a node has a mark: added, context, plain, elided or partial. Marks are annotations, so they survive when
    /// a declaration is moved.
    /// </summary>
    public static bool Is(SyntaxNode node, string mark) =>
        node.GetAnnotations(MarkKind).Any(annotation => annotation.Data == mark);

    static bool IsDeclaration(SyntaxNode node) =>
        node is MemberDeclarationSyntax and not (BaseNamespaceDeclarationSyntax or GlobalStatementSyntax);

    IEnumerable<SyntaxAnnotation> Marks(SyntaxNode node)
    {
        var lines = node.SyntaxTree.GetLineSpan(Head(node));
        var range = Enumerable.Range(
            lines.StartLinePosition.Line,
            lines.EndLinePosition.Line - lines.StartLinePosition.Line + 1
        );
        yield return new(
            MarkKind,
            added is null ? "plain"
                : range.Any(added.Contains) ? "added"
                : "context"
        );
        if (ellipses.Exists(node.Span.Contains))
            yield return new(MarkKind, "elided");
        if (((MemberDeclarationSyntax)node).Modifiers.Any(SyntaxKind.PartialKeyword))
            yield return new(MarkKind, "partial");
    }

    static TextSpan Head(SyntaxNode node) =>
        TextSpan.FromBounds(
            node.SpanStart,
            Math.Max(
                node.SpanStart,
                node switch
                {
                    BaseTypeDeclarationSyntax type => type.BaseList?.Span.End ?? type.Identifier.Span.End,
                    BaseMethodDeclarationSyntax method => method.ParameterList.Span.End,
                    _ => node.Span.End,
                }
            )
        );

    string WithoutEllipses()
    {
        var text = Text.ToCharArray();
        var run = new List<SyntaxToken>();
        foreach (var token in SyntaxFactory.ParseTokens(Text, options: Options))
        {
            if (token.Text is "." or ".." or "…")
            {
                run.Add(token);
                continue;
            }
            if (run.Sum(dots => dots.Text == "…" ? 3 : dots.Text.Length) >= 3)
            {
                ellipses.Add(run[0].SpanStart);
                foreach (var dots in run)
                    Array.Fill(text, ' ', dots.SpanStart, dots.Span.Length);
                // An ellipsis is often followed by words that say what was left out, and those are dropped too.
                var end = Text.IndexOf('\n', run[^1].Span.End) is var at && at < 0 ? Text.Length : at;
                var startsLine = Text.AsSpan(0, run[0].SpanStart).TrimEnd(" \t") is [] or [.., '\n'];
                if (startsLine && !Text.AsSpan(run[^1].Span.End..end).ContainsAny("{};*"))
                    Array.Fill(text, ' ', run[^1].Span.End, end - run[^1].Span.End);
            }
            run.Clear();
        }
        return new(text);
    }

    void Collect(IEnumerable<MemberDeclarationSyntax> members, string? space)
    {
        foreach (var member in members)
        {
            if (member is BaseNamespaceDeclarationSyntax inner)
            {
                // The parser nests a second `namespace X;`, or one after a missing brace, but the author did not mean
                // that.
                var name = string.Concat(inner.Name.DescendantTokens().Select(token => token.Text));
                var nested =
                    inner.Parent is NamespaceDeclarationSyntax
                    {
                        OpenBraceToken.IsMissing: false,
                        CloseBraceToken.IsMissing: false
                    };
                Collect(
                    inner.Members,
                    name == "" ? space
                        : nested && name.Split('.')[0] != space?.Split('.')[0] ? $"{space}.{name}"
                        : name
                );
            }
            else if (member is not GlobalStatementSyntax && Readable(member) is { } readable)
                Pieces.Add(new(this, space, readable));
        }
    }

    MemberDeclarationSyntax? Readable(MemberDeclarationSyntax member)
    {
        if (
            member is IncompleteMemberSyntax
            || IsBroken(member)
            || (
                member is FieldDeclarationSyntax or PropertyDeclarationSyntax
                && member.Modifiers.Count == 0
                && member.ContainsDiagnostics
            )
        )
        {
            if (member.Modifiers.Any(SyntaxKind.PublicKeyword) && !Is(member, "context"))
                Unread.Add(Root.GetText().Lines.GetLineFromPosition(member.Modifiers[0].SpanStart).ToString().Trim());
            return null;
        }
        if (member is EnumDeclarationSyntax { ContainsDiagnostics: true } values)
            return values.WithMembers([
                .. values
                    .Members.Where(value => !value.Identifier.IsMissing)
                    .DistinctBy(value => Root.GetText().Lines.IndexOf(value.Identifier.SpanStart))
                    .Select(value => value.ContainsDiagnostics ? value.WithEqualsValue(null) : value),
            ]);
        if (member is not TypeDeclarationSyntax type)
            return IsHelper(member)
                ? member.AddModifiers(
                    SyntaxFactory.Token(SyntaxKind.PrivateKeyword).WithTrailingTrivia(SyntaxFactory.Space)
                )
                : member;
        var kept = type.Members.Select(Readable).OfType<MemberDeclarationSyntax>().ToList();
        var bases = type.BaseList?.Types.Where(item => !item.Type.IsMissing).ToList() ?? [];
        // WithBaseList throws for an extension block, even when it is given null.
        var based =
            bases.Count < type.BaseList?.Types.Count
                ? type.WithBaseList(bases.Count > 0 ? SyntaxFactory.BaseList([.. bases]) : null)
                : type;
        return based
            .WithMembers([.. kept])
            .WithAdditionalAnnotations(kept.Count < type.Members.Count ? [new(MarkKind, "elided")] : []);
    }

    // Whether a member is a private helper. A sketch often omits `public`, but not on a field, and not on only some of
    // its members.
    static bool IsHelper(MemberDeclarationSyntax member) =>
        member.Parent is TypeDeclarationSyntax type and not InterfaceDeclarationSyntax
        && !member.Modifiers.Any(token => SyntaxFacts.IsAccessibilityModifier(token.Kind()))
        && !member.ChildNodes().OfType<ExplicitInterfaceSpecifierSyntax>().Any()
        && (
            member is FieldDeclarationSyntax
            || (
                member
                    is MethodDeclarationSyntax { Body: not null }
                        or MethodDeclarationSyntax { ExpressionBody: not null }
                && type.Members.Any(other => other.Modifiers.Any(SyntaxKind.PublicKeyword))
            )
        );

    // Whether a member's signature cannot be read. A missing semicolon or brace does not count, and nor does an error
    // in the body.
    static bool IsBroken(MemberDeclarationSyntax member) =>
        member.ContainsDiagnostics
        && member
            .DescendantTokens(node =>
                node == member
                || node
                    is not (
                        MemberDeclarationSyntax
                        or BlockSyntax
                        or ArrowExpressionClauseSyntax
                        or AccessorListSyntax
                        or AttributeListSyntax
                        or BaseListSyntax
                        or ConstructorInitializerSyntax
                        or EqualsValueClauseSyntax { Parent: not ParameterSyntax }
                    )
            )
            .Any(token =>
                token.IsMissing
                && token.Kind()
                    is not (
                        SyntaxKind.SemicolonToken
                        or SyntaxKind.OpenBraceToken
                        or SyntaxKind.CloseBraceToken
                        or SyntaxKind.VoidKeyword
                    )
                && !(token.IsKind(SyntaxKind.CommaToken) && token.Parent is EnumDeclarationSyntax)
            );
}
