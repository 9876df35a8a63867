using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;
using static Reprobot.Host.Checkout.Declarations;

namespace Reprobot.Host.Checkout;

/// <summary>Carries the change between two generated reference sources over to a repository's own, and leaves the rest of those as it is.</summary>
sealed class ReferenceUpdate(Declarations own, Declarations before, Declarations after, JsonElement conditions)
{
    readonly List<(SyntaxTree Tree, TextChange Change)> edits = [];

    /// <summary>The first of <c>files</c> takes the new namespaces. <c>conditions</c> has an <c>#if</c> for each API that some target lacks.</summary>
    [Operation("reference-update")]
    static JsonNode Run(JsonElement request)
    {
        var references = request
            .GetProperty("references")
            .EnumerateArray()
            .Select(item =>
                item.ValueKind == JsonValueKind.String
                    ? References.At(item.GetString()!)
                    : MetadataReference.CreateFromImage(item.GetProperty("image").GetBytesFromBase64())
            )
            .ToArray();
        Declarations Read(IEnumerable<(string, string)> files) => new(files, request.Texts("symbols"), references);
        var (before, after) = (Read([("", Plain(request.Text("before")))]), Read([("", Plain(request.Text("after")))]));
        var own = Read(
            request.GetProperty("files").EnumerateArray().Select(file => (file.Text("path"), file.Text("text")))
        );
        if (Inside(after.Trees[0].GetRoot()).Any(space => !own.ById.Contains(after.IdOf(space))))
            own = Read(
                own.Trees.Select(
                    (tree, index) => (tree.FilePath, index == 0 ? WithRoomForNamespaces(tree) : tree.ToString())
                )
            );
        var update = new ReferenceUpdate(own, before, after, request.GetProperty("conditions"));
        update.Remove(before.Trees[0].GetRoot());
        update.Add(after.Trees[0].GetRoot(), own.Trees[0].GetRoot());
        return new JsonObject
        {
            ["declared"] = own.ById.Select(group => group.Key).ToJson(),
            ["files"] = update
                .edits.GroupBy(edit => edit.Tree, edit => edit.Change)
                .Select(
                    JsonNode (changes) =>
                        new JsonObject
                        {
                            ["path"] = changes.Key.FilePath,
                            ["text"] = Apply(changes.Key.ToString(), changes),
                        }
                )
                .ToJson(),
        };
    }

    // Reference sources name types in full, and without `global::`.
    static string Plain(string source) =>
        Apply(
            source,
            CSharpSyntaxTree
                .ParseText(source)
                .GetRoot()
                .DescendantNodes()
                .OfType<AliasQualifiedNameSyntax>()
                .Select(name => new TextChange(TextSpan.FromBounds(name.SpanStart, name.Name.SpanStart), ""))
        );

    static string WithRoomForNamespaces(SyntaxTree tree) =>
        Inside(tree.GetRoot()) is [FileScopedNamespaceDeclarationSyntax space]
            ? Apply(tree.ToString(), [new(space.SemicolonToken.Span, "\n{"), new(new(tree.Length, 0), "\n}\n")])
            : tree.ToString();

    static string Apply(string text, IEnumerable<TextChange> changes)
    {
        var newLine = text.Contains("\r\n") ? "\r\n" : "\n";
        var ordered = changes.OrderBy(change => change.Span.Start).ThenBy(change => change.Span.Length);
        return SourceText
            .From(text)
            .WithChanges(ordered.Select(change => new TextChange(change.Span, change.NewText!.Replace("\n", newLine))))
            .ToString();
    }

    void Edit(SyntaxTree tree, int start, int end, string text) =>
        edits.Add((tree, new(TextSpan.FromBounds(start, end), text)));

    void Remove(SyntaxNode generated)
    {
        foreach (var node in Inside(generated))
        {
            if (node is BaseNamespaceDeclarationSyntax || after.ById.Contains(before.IdOf(node)))
                Remove(node);
            else
                foreach (var gone in own.ById[before.IdOf(node)])
                {
                    // Preprocessor directives before a removed member stay, because they pair with others.
                    var start = gone.GetLeadingTrivia().LastOrDefault(trivia => trivia.IsDirective).FullSpan.End;
                    Edit(gone.SyntaxTree, Math.Max(start, gone.FullSpan.Start), End(gone), "");
                }
        }
    }

    void Add(SyntaxNode generated, SyntaxNode container)
    {
        var tree = container.SyntaxTree;
        var position = container switch
        {
            BaseTypeDeclarationSyntax type => type.OpenBraceToken.FullSpan.End,
            NamespaceDeclarationSyntax space => space.OpenBraceToken.FullSpan.End,
            FileScopedNamespaceDeclarationSyntax space => space.SemicolonToken.FullSpan.End,
            _ => container.FullSpan.End,
        };
        var level = Conditions(tree, position);
        var needsComma = false;
        foreach (var node in Inside(generated))
        {
            var id = after.IdOf(node);
            var mine = own.ById[id].OrderBy(other => Conditions(other.SyntaxTree, other.SpanStart)).FirstOrDefault();
            if (mine is not null)
            {
                Update(node, mine);
                if (
                    mine.Parent != container
                    || container is CompilationUnitSyntax
                    || Conditions(tree, mine.SpanStart) != level
                )
                    continue;
                (position, needsComma) = (
                    End(mine),
                    mine is EnumMemberDeclarationSyntax && End(mine) == mine.FullSpan.End
                );
                if (needsComma)
                    position = mine.Span.End;
            }
            else if (Text(node, Condition(generated)) is { Length: > 0 } text)
            {
                var indent = container is BaseTypeDeclarationSyntax or NamespaceDeclarationSyntax
                    ? Column(container) + 4
                    : 0;
                var lines = Indented(text, indent);
                var startsLine = position == 0 || tree.GetText()[position - 1] == '\n';
                Edit(
                    tree,
                    position,
                    position,
                    needsComma ? $",\n{lines}"
                        : startsLine ? $"{lines}\n"
                        : $"\n{lines}{(text[0] == '#' ? "\n" : "")}"
                );
                needsComma = false;
            }
        }
    }

    void Update(SyntaxNode generated, SyntaxNode mine)
    {
        var changed =
            before.ById[after.IdOf(generated)].FirstOrDefault() is { } old && HeadText(old) != HeadText(generated);
        var (start, end) = Head(mine);
        // A declaration that contains directives was edited by hand, so it is not replaced.
        if (
            changed
            && generated is not BaseNamespaceDeclarationSyntax
            && Conditions(mine.SyntaxTree, start) == Conditions(mine.SyntaxTree, end)
            && !mine.DescendantTrivia(TextSpan.FromBounds(start + 1, end - 1)).Any(trivia => trivia.IsDirective)
        )
            Edit(mine.SyntaxTree, start, end, Indented(Unindented(HeadText(generated)), Column(mine)).TrimStart());
        if (
            generated is BaseNamespaceDeclarationSyntax
            || generated is BaseTypeDeclarationSyntax
                && mine is BaseTypeDeclarationSyntax { OpenBraceToken.RawKind: not 0 }
        )
            Add(generated, mine);
    }

    /// <summary>
    /// The declaration's text, if the change adds it. An older one that the repository left out may be missing on
    /// purpose.
    /// </summary>
    string Text(MemberDeclarationSyntax node, string outerCondition)
    {
        var isSpace = node is BaseNamespaceDeclarationSyntax;
        if (!isSpace && before.ById.Contains(after.IdOf(node)))
            return "";
        var condition = Condition(node) is { Length: > 0 } named ? named : outerCondition;
        var members = Inside(node)
            .Select(member => Text(member, condition))
            .Where(text => text != "")
            .Select(text => Indented(text, 4) + "\n")
            .ToList();
        if (isSpace && members.Count == 0)
            return "";
        var head = node is BaseNamespaceDeclarationSyntax space
            ? $"namespace {space.Name}"
            : Unindented(HeadText(node));
        var text =
            isSpace || node is BaseTypeDeclarationSyntax ? $"{head}\n{{\n{string.Concat(members)}}}"
            : node is EnumMemberDeclarationSyntax ? $"{head},"
            : head;
        return condition == outerCondition ? text : $"#if {condition}\n{text}\n#endif";
    }

    string Condition(SyntaxNode node) =>
        conditions.TryGetProperty(after.IdOf(node), out var condition) ? condition.GetString()! : "";

    static int End(SyntaxNode node) =>
        node.GetLastToken().GetNextToken() is var next && next.IsKind(SyntaxKind.CommaToken)
            ? next.FullSpan.End
            : node.FullSpan.End;

    static int Column(SyntaxNode node) => node.GetLocation().GetLineSpan().StartLinePosition.Character;

    static string Unindented(string head) => string.Join('\n', head.Split('\n').Select(line => line.TrimStart()));

    static string Indented(string text, int width) =>
        string.Join('\n', text.Split('\n').Select(line => line.StartsWith('#') ? line : new string(' ', width) + line));
}
