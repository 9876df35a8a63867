using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Api;

namespace Reprobot.Host.Checkout;

/// <summary>The types and members that reference sources declare, by their documentation IDs.</summary>
sealed class Declarations
{
    readonly Dictionary<SyntaxNode, string> ids = [];

    public Declarations(IEnumerable<(string Path, string Text)> files, string[] symbols, MetadataReference[] references)
    {
        var options = new CSharpParseOptions(LanguageVersion.Preview, preprocessorSymbols: symbols);
        Trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, options, file.Path))];
        var compilation = CSharpCompilation.Create(
            "Reference",
            Trees,
            references,
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );
        foreach (var tree in Trees)
        {
            var model = compilation.GetSemanticModel(tree);
            foreach (
                var node in tree.GetRoot()
                    .DescendantNodes(node => node is not BlockSyntax)
                    .OfType<MemberDeclarationSyntax>()
            )
            {
                SyntaxNode? declaring = node is BaseFieldDeclarationSyntax field
                    ? field.Declaration.Variables.FirstOrDefault()
                    : node;
                if (declaring is not null && model.GetDeclaredSymbol(declaring) is { } symbol)
                    ids[node] = Surface.Id(symbol);
            }
        }
        ById = ids.ToLookup(pair => pair.Value, pair => pair.Key);
    }

    public SyntaxTree[] Trees { get; }

    /// <summary>A namespace or a partial type may have several declarations.</summary>
    public ILookup<string, SyntaxNode> ById { get; }

    public string IdOf(SyntaxNode node) => ids.GetValueOrDefault(node, "");

    public static List<MemberDeclarationSyntax> Inside(SyntaxNode node) =>
        [.. node.ChildNodes().OfType<MemberDeclarationSyntax>()];

    /// <summary>All of a member, and what stands before the braces of a type.</summary>
    public static (int Start, int End) Head(SyntaxNode node) =>
        (
            node.SpanStart,
            node is BaseTypeDeclarationSyntax { OpenBraceToken: { RawKind: not 0 } brace }
                ? brace.GetPreviousToken().Span.End
                : node.Span.End
        );

    public static string HeadText(SyntaxNode node) => node.ToString()[..(Head(node).End - node.SpanStart)];

    /// <summary>How many <c>#if</c> regions are open at a position.</summary>
    public static int Conditions(SyntaxTree tree, int position)
    {
        var open = 0;
        for (
            var directive = tree.GetCompilationUnitRoot().GetFirstDirective();
            directive?.SpanStart < position;
            directive = directive.GetNextDirective()
        )
        {
            open +=
                directive is IfDirectiveTriviaSyntax ? 1
                : directive is EndIfDirectiveTriviaSyntax ? -1
                : 0;
        }
        return open;
    }
}
