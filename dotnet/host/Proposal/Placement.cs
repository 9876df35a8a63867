using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>A type of the proposal, and the framework's type that it adds to, if any.</summary>
sealed record Placed(Block Block, string Namespace, MemberDeclarationSyntax Node, INamedTypeSymbol? Existing);

/// <summary>Finds out where each declaration of a proposal belongs.</summary>
sealed class Placement
{
    readonly string[] references;
    readonly Compilation framework;
    readonly string[] mentions;

    /// <summary>`mentions` of the request are the names in the title, and the `Type.Member` pairs in the prose.</summary>
    public Placement(JsonElement request, string blocks = "blocks")
    {
        references = request.Texts("references");
        mentions = request.Texts("mentions");
        framework = References.EmptyCompilation("Framework", references);
        Blocks = Block.All(request, blocks);
        var pieces = Blocks.SelectMany(block => block.Pieces).Where(piece => !IsProgram(piece.Node)).ToList();
        var stated = pieces.Select(piece => piece.Namespace).OfType<string>().Distinct().ToList();
        Imports = new(references, stated, new HashSet<string>());
        foreach (var piece in pieces.Where(piece => IsType(piece.Node)))
        {
            var existing = Find(piece);
            var space = existing is null ? piece.Namespace : Display(existing.ContainingNamespace);
            Types.Add(new(piece.Block, space ?? (stated.Count == 1 ? stated[0] : ""), piece.Node, existing));
        }
        foreach (var piece in pieces.Where(piece => !IsType(piece.Node)))
            PlaceLoose(piece);
        var declared = Types.Where(type => type.Existing is null).Select(type => NameOf(type.Node)).ToHashSet();
        Imports = new(
            references,
            [.. Types.Select(type => type.Namespace).Where(space => space != "").Distinct()],
            declared
        );
    }

    public List<Block> Blocks { get; }
    public List<Placed> Types { get; } = [];
    public Imports Imports { get; }

    /// <summary>Public members whose type the proposal does not name.</summary>
    public List<string> Homeless { get; } = [];

    public static bool IsType(SyntaxNode node) =>
        node is (BaseTypeDeclarationSyntax or DelegateDeclarationSyntax) and not ExtensionBlockDeclarationSyntax;

    public static string NameOf(SyntaxNode node) =>
        (node is BaseFieldDeclarationSyntax field ? field.Declaration.Variables[0] : node)
            .ChildTokens()
            .FirstOrDefault(token => token.IsKind(SyntaxKind.IdentifierToken))
            .ValueText
        ?? (node is IndexerDeclarationSyntax ? "this" : "operator");

    public static int ArityOf(SyntaxNode node) =>
        node.ChildNodes().OfType<TypeParameterListSyntax>().Sum(list => list.Parameters.Count);

    public static bool IsExtension(SyntaxNode node) =>
        node is ExtensionBlockDeclarationSyntax
        || (
            node is MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] }
            && first.Modifiers.Any(SyntaxKind.ThisKeyword)
        );

    static bool IsProgram(SyntaxNode node) =>
        node.DescendantNodesAndSelf()
            .Any(inner => inner is MethodDeclarationSyntax { Identifier.Text: "Main", Body: not null });

    static string Display(INamespaceSymbol space) => space.IsGlobalNamespace ? "" : space.ToDisplayString();

    List<INamedTypeSymbol> Named(string name, int arity) =>
        [
            .. NameIndex
                .Namespaces(references, name, "type", arity)
                .Select(space =>
                    framework
                        .GetTypesByMetadataName(arity == 0 ? $"{space}.{name}" : $"{space}.{name}`{arity}")
                        .First(type => type.DeclaredAccessibility == Accessibility.Public)
                ),
        ];

    INamedTypeSymbol? Find(Piece piece)
    {
        var candidates = Named(NameOf(piece.Node), ArityOf(piece.Node));
        if (candidates.Find(type => Display(type.ContainingNamespace) == piece.Namespace) is { } exact)
            return exact;
        var imported = Imports
            .Written(piece.Block.Root)
            .Select(directive => directive.NamespaceOrType.ToString())
            .ToList();
        candidates.RemoveAll(type =>
            (type.TypeKind == TypeKind.Enum) != (piece.Node is EnumDeclarationSyntax)
            || type.ToDisplayString().Contains("VisualBasic")
        );
        // Authors often give a wrong namespace, or leave the issue form's. A type that they mark as existing is looked
        // for elsewhere too.
        var isOld = piece.Node.Modifiers.Any(SyntaxKind.PartialKeyword) || Block.Is(piece.Node, "context");
        var isNear = (INamedTypeSymbol type) =>
            Display(type.ContainingNamespace).Split('.')[0] == piece.Namespace?.Split('.')[0]
            && !(type.IsValueType && piece.Node is ClassDeclarationSyntax);
        if (piece.Namespace is not null)
            return
                candidates is [var only]
                && isNear(only)
                && (isOld || mentions.Any(pair => pair.StartsWith($"{only.Name}.")))
                ? only
                : null;
        return candidates.MaxBy(type =>
            (imported.Contains(Display(type.ContainingNamespace)) ? 20 : 0)
            + Imports.Rank(Display(type.ContainingNamespace))
        );
    }

    void PlaceLoose(Piece piece)
    {
        var node = piece.Node;
        if (node is MethodDeclarationSyntax method && method.ReturnType.IsMissing)
            node = node.CopyAnnotationsTo(
                SyntaxFactory.ConstructorDeclaration(
                    method.AttributeLists,
                    method.Modifiers,
                    method.Identifier,
                    method.ParameterList,
                    null,
                    method.Body,
                    null,
                    default
                )
            );
        var isApi =
            IsExtension(node)
            || node.Modifiers.Any(SyntaxKind.PublicKeyword)
            || node.Modifiers.Any(SyntaxKind.ProtectedKeyword);
        // Any other member outside a type is more likely a line of an example than proposed API.
        if (
            !isApi
            && !(
                node is MethodDeclarationSyntax { Body: null, ExpressionBody: null }
                || node is PropertyDeclarationSyntax
            )
        )
            return;
        var owner = OwnerOf(node);
        if (owner is null && !IsExtension(node))
        {
            if (isApi)
                Homeless.Add(NameOf(node));
            return;
        }
        var typeParameters = owner?.Arity > 0 ? $"<{string.Join(", ", owner.TypeParameters)}>" : "";
        var shell = (TypeDeclarationSyntax)
            SyntaxFactory.ParseMemberDeclaration(
                $"public static partial class {owner?.Name ?? "Extensions"}{typeParameters}\n{{\n}}\n"
            )!;
        Types.Add(
            new(
                piece.Block,
                owner is null ? piece.Namespace ?? "" : Display(owner.ContainingNamespace),
                shell.AddMembers(node),
                owner
            )
        );
    }

    INamedTypeSymbol? OwnerOf(MemberDeclarationSyntax member)
    {
        var name = NameOf(member);
        string[] paired = member switch
        {
            ConstructorDeclarationSyntax => [name],
            OperatorDeclarationSyntax { ParameterList.Parameters: [{ Type: { } first }, ..] } =>
            [
                Outline.LastName(first),
            ],
            _ => [.. mentions.Where(pair => pair.EndsWith($".{name}")).Select(pair => pair.Split('.')[0])],
        };
        var named = (paired.Length > 0 ? paired : mentions.Where(word => !word.Contains('.')))
            .Distinct()
            .Select(word =>
                Enumerable
                    .Range(0, 3)
                    .SelectMany(arity => Named(word, arity))
                    .MaxBy(type => Imports.Rank(Display(type.ContainingNamespace)))
            )
            .OfType<INamedTypeSymbol>()
            .Where(type =>
                type.TypeKind is TypeKind.Class or TypeKind.Struct or TypeKind.Interface
                && (type.IsStatic || !IsExtension(member))
            );
        var all = named.ToList();
        return (all.Count > 1 ? all.FindAll(type => type.GetMembers(name).Length > 0) : all) is [var only]
            ? only
            : null;
    }
}
