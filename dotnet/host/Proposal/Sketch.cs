using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Binds a proposal's signatures as part of the framework, and tells what is new and what that does to calls.</summary>
static class Sketch
{
    const int MostEntries = 1000;
    static readonly WriterOptions Sloppy = new() { Style = Style.Proposal, AssumePublic = true };

    /// <summary>`Twin` is the framework's own symbol of the same signature.</summary>
    sealed record Declared(SyntaxNode Node, ISymbol Symbol, ISymbol? Twin)
    {
        public bool IsNew => Twin is null && !Block.Is(Node, "context");
    }

    [Operation("proposal-sketch")]
    static JsonNode Run(JsonElement request)
    {
        var before = World.Framework(request.Texts("framework"));
        var references = request.Texts("references");
        var placement = new Placement(request);
        var merged = new World(before).With(placement);
        var all = Declarations(merged);
        var declared = all.Where(item => IsApi(item.Symbol) && !Block.Is(item.Node, "context") && !IsFrame(item))
            .DistinctBy(item => Surface.Id(item.Symbol))
            .ToList();
        var removed = Removed(request, before);
        var staying = all.Select(item => Surface.Id(item.Symbol)).ToHashSet();
        var gone = removed
            .Select(Surface.Id)
            .Except(staying)
            .Select(id => DocumentationCommentId.GetFirstSymbolForDeclarationId(id, merged))
            .OfType<ISymbol>()
            .Select(symbol => Surface.Syntax(symbol)?.FirstAncestorOrSelf<MemberDeclarationSyntax>())
            .OfType<SyntaxNode>();
        var after = Without(
            merged,
            all.Where(item => item.Twin is not null)
                .Concat(Repeats(all))
                .Select(item => item.Node)
                .Concat(gone)
                .Where(node => !Placement.IsType(node))
        );
        var subject = new Subject(
            before,
            after,
            Symbols(Declarations(after).Where(item => item.IsNew && IsApi(item.Symbol))),
            references
        );
        var whole = new Subject(before, merged, Symbols(declared.Where(item => item.IsNew)), references);

        // If the sketch has anything new, its existing members are taken as context, unless a diff marks them as added.
        var news = declared.Where(item => item.IsNew || Changes(item).Any()).ToList();
        var shown = Symbols(
            news.Count == 0
                ? declared
                : news.Concat(
                    declared.Where(item => Block.Is(item.Node, "added") && item.Symbol is not INamedTypeSymbol)
                )
        );
        var outside = Symbols(all.Where(item => Block.Is(item.Node, "context")));
        var options = Sloppy with
        {
            Include = shown.Contains,
            Exists = type =>
                outside.Contains(type)
                || type.DeclaringSyntaxReferences.Any(reference => World.IsFramework(reference.SyntaxTree)),
            IncludeBase = (type, parent) => !Bases(before, type).Contains(Surface.Id(parent.OriginalDefinition)),
        };
        var examples = new Examples(request, placement.Imports);
        return new JsonObject
        {
            ["surface"] = ReferenceWriter.Write(shown.Select(Outermost).OfType<INamedTypeSymbol>(), options),
            ["entries"] = declared.Take(MostEntries).Select(item => Entry(item, whole)).ToJson(),
            ["removed"] = removed
                .Select(symbol => new JsonObject
                {
                    ["id"] = Surface.Id(symbol),
                    ["display"] = Facts.Display(symbol),
                    ["stays"] = staying.Contains(Surface.Id(symbol)),
                })
                .ToJson(),
            ["libraries"] = shown
                .Select(Outermost)
                .Distinct(SymbolEqualityComparer.Default)
                .Select(LibraryOf)
                .OfType<string>()
                .Distinct()
                .ToJson(),
            ["unread"] = placement.Blocks.SelectMany(block => block.Unread).ToJson(),
            ["homeless"] = placement.Homeless.ToJson(),
            ["errors"] = Diagnostics.Describe(
                after
                    .SyntaxTrees.Where(tree => !World.IsFramework(tree))
                    .SelectMany(tree => after.GetSemanticModel(tree).GetDeclarationDiagnostics())
                    .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            ),
            ["usage"] = examples.Check(subject),
            ["calls"] = Rebinding.Of(subject, examples.Trees, []),
        };

        JsonObject Entry(Declared item, Subject within)
        {
            var json = Facts.Of(item.Symbol, within);
            json["exists"] = item.Twin is not null;
            json["marked"] = Block.Is(item.Node, "added");
            json["changes"] = Changes(item).ToJson();
            return json;
        }

        IEnumerable<string> Changes(Declared item) =>
            item.Twin is null ? [] : Differences.Between(item.Node, item.Symbol, item.Twin, before);
    }

    /// <summary>
    /// Whether an existing type is shown only to hold its members, so that its declaration proposes no change.
    /// </summary>
    static bool IsFrame(Declared item) =>
        item is { Twin: INamedTypeSymbol, Node: BaseTypeDeclarationSyntax { BaseList: null, AttributeLists: [] } }
        && (Block.Is(item.Node, "partial") || Block.Is(item.Node, "elided"));

    static HashSet<ISymbol> Symbols(IEnumerable<Declared> items) =>
        new(items.Select(item => item.Symbol), SymbolEqualityComparer.Default);

    static ISymbol Outermost(ISymbol symbol) => symbol.ContainingType is { } outer ? Outermost(outer) : symbol;

    static string? LibraryOf(ISymbol type)
    {
        var files = (ISymbol symbol) =>
            symbol
                .DeclaringSyntaxReferences.Select(reference => reference.SyntaxTree)
                .Where(World.IsFramework)
                .Select(tree => Path.GetFileNameWithoutExtension(tree.FilePath));
        return files(type).FirstOrDefault()
            ?? (
                type.ContainingNamespace.IsGlobalNamespace
                    ? null
                    : type
                        .ContainingNamespace.GetTypeMembers()
                        .SelectMany(files)
                        .CountBy(name => name)
                        .OrderByDescending(pair => pair.Value)
                        .FirstOrDefault()
                        .Key
            );
    }

    static HashSet<string> Bases(Compilation before, INamedTypeSymbol type) =>
        DocumentationCommentId.GetFirstSymbolForDeclarationId(Surface.Id(type), before) is INamedTypeSymbol old
            ?
            [
                .. old
                    .AllInterfaces.Concat(Surface.BaseTypes(old))
                    .Select(parent => Surface.Id(parent.OriginalDefinition)),
            ]
            : [];

    static bool IsApi(ISymbol symbol) =>
        symbol is not INamedTypeSymbol { IsExtension: true }
        && symbol is not IMethodSymbol { MethodKind: MethodKind.StaticConstructor }
        && IsReachable(symbol);

    static bool IsReachable(ISymbol? symbol) =>
        symbol is null
        || (
            (
                Surface.IsVisible(symbol)
                || Surface.IsVisible(Surface.Access(symbol, Sloppy))
                || Surface.IsExplicit(symbol)
            ) && IsReachable(symbol.ContainingType)
        );

    static IEnumerable<Declared> Repeats(List<Declared> all) =>
        all.GroupBy(item => Surface.Id(item.Symbol)).SelectMany(group => group.Skip(1));

    static IEnumerable<SyntaxTree> Touched(Compilation compilation) =>
        compilation.SyntaxTrees.Where(tree => tree.GetRoot().ContainsAnnotations);

    static List<Declared> Declarations(Compilation compilation) =>
        [
            .. Touched(compilation)
                .SelectMany(tree =>
                {
                    var model = compilation.GetSemanticModel(tree);
                    return Block
                        .Marked(tree.GetRoot())
                        .Where(node => node is not ExtensionBlockDeclarationSyntax)
                        .SelectMany(node =>
                            (
                                node is BaseFieldDeclarationSyntax field
                                    ? field.Declaration.Variables.Cast<SyntaxNode>()
                                    : [node]
                            )
                                .Select(declaration => model.GetDeclaredSymbol(declaration))
                                .OfType<ISymbol>()
                                .Select(symbol => new Declared(node, symbol, TwinOf(symbol)))
                        );
                }),
        ];

    static ISymbol? TwinOf(ISymbol symbol)
    {
        var isOld = (ISymbol other) =>
            other.DeclaringSyntaxReferences.Any(reference =>
                World.IsFramework(reference.SyntaxTree)
                && (other is INamedTypeSymbol || !reference.GetSyntax().ContainsAnnotations)
            );
        if (symbol is INamedTypeSymbol)
            return isOld(symbol) ? symbol : null;
        return symbol
            .ContainingType.GetMembers(symbol.Name)
            .FirstOrDefault(other => Surface.Id(other) == Surface.Id(symbol) && isOld(other));
    }

    static CSharpCompilation Without(CSharpCompilation compilation, IEnumerable<SyntaxNode> nodes) =>
        nodes
            .Distinct()
            .GroupBy(node => node.SyntaxTree)
            .Aggregate(compilation, (result, group) =>
                result.ReplaceSyntaxTree(
                    group.Key,
                    group.Key.WithRootAndOptions(
                        group.Key.GetRoot().RemoveNodes(group, SyntaxRemoveOptions.KeepNoTrivia)!,
                        Block.Options
                    )
                )
            );

    /// <summary>What a diff's minus lines take away from the framework. Its `replaced` blocks mark those lines as added.</summary>
    static List<ISymbol> Removed(JsonElement request, CSharpCompilation before)
    {
        var placement = new Placement(request, "replaced");
        return placement.Types.Count == 0
            ? []
            :
            [
                .. Declarations(new World(before).With(placement))
                    .Where(item => item.Symbol is not INamedTypeSymbol && Block.Is(item.Node, "added"))
                    .Select(item => item.Twin)
                    .OfType<ISymbol>(),
            ];
    }
}
