using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace Reprobot.Host.Proposal;

/// <summary>The framework as source, so that a sketch's members can join the real types and calls bind as they would after it shipped.</summary>
sealed class World(CSharpCompilation before)
{
    static readonly Lock gate = new();
    static (string Key, CSharpCompilation Compilation)? last;

    readonly Dictionary<EnumDeclarationSyntax, List<EnumMemberDeclarationSyntax>> enums = [];

    public static CSharpCompilation Framework(string[] files)
    {
        var key = string.Join('\n', files);
        lock (gate)
        {
            if (last?.Key == key)
                return last.Value.Compilation;
            var options = new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                allowUnsafe: true,
                concurrentBuild: false,
                nullableContextOptions: NullableContextOptions.Annotations
            );
            var trees = files
                .AsParallel()
                .AsOrdered()
                .Select(file =>
                    CSharpSyntaxTree.ParseText(SourceText.From(File.ReadAllText(file)), Block.Options, file)
                );
            return (last = (key, CSharpCompilation.Create("Framework", trees, null, options))).Value.Compilation;
        }
    }

    public static bool IsFramework(SyntaxTree tree) => tree.FilePath != "";

    public CSharpCompilation With(Placement placement)
    {
        var after = before;
        foreach (var group in placement.Types.GroupBy(type => type.Block))
        {
            var members = group
                .Select(type => (type.Namespace, Node: Merge(type.Node, Counterpart(type.Existing))))
                .Where(type => type.Node is not null)
                .Select(type =>
                    type.Namespace == ""
                        ? type.Node!
                        : NamespaceDeclaration(ParseName(type.Namespace)).AddMembers(type.Node!)
                );
            after = after.AddSyntaxTrees(
                CSharpSyntaxTree.Create(
                    CompilationUnit([], placement.Imports.For(group.Key.Root), [], [.. members]),
                    Block.Options
                )
            );
        }
        // An enum cannot be partial.
        foreach (var group in enums.Keys.GroupBy(node => node.SyntaxTree))
        {
            var root = group.Key.GetRoot().ReplaceNodes(group, (node, _) => node.AddMembers([.. enums[node]]));
            after = after.ReplaceSyntaxTree(group.Key, group.Key.WithRootAndOptions(root, Block.Options));
        }
        return after;
    }

    INamedTypeSymbol? Counterpart(INamedTypeSymbol? type) =>
        type is null ? null : before.Assembly.GetTypeByMetadataName($"{type.ContainingNamespace}.{type.MetadataName}");

    MemberDeclarationSyntax? Merge(MemberDeclarationSyntax node, INamedTypeSymbol? existing)
    {
        var original = existing is null ? null : Surface.Syntax(existing);
        if (original is EnumDeclarationSyntax target && node is EnumDeclarationSyntax addition)
        {
            if (!enums.ContainsKey(target))
                enums[target] = [];
            enums[target].AddRange(addition.Members.Where(member => !Block.Is(member, "context")));
            return null;
        }
        if (original is TypeDeclarationSyntax old && node is TypeDeclarationSyntax part)
            return AsPartOf(part, old, existing!);
        if (original is not null)
            return null;
        // Types are made partial, because a proposal's blocks often show the same new type twice.
        return node is TypeDeclarationSyntax type && !type.Modifiers.Any(SyntaxKind.PartialKeyword)
            ? type.AddModifiers(Token(SyntaxKind.PartialKeyword))
            : node;
    }

    TypeDeclarationSyntax AsPartOf(TypeDeclarationSyntax part, TypeDeclarationSyntax old, INamedTypeSymbol existing)
    {
        var renamed = (part.TypeParameterList?.Parameters ?? [])
            .Zip(existing.TypeParameters)
            .DistinctBy(pair => pair.First.Identifier.Text)
            .ToDictionary(pair => pair.First.Identifier.Text, pair => pair.Second.Name);
        part = part.ReplaceTokens(part.DescendantTokens().Where(token => renamed.ContainsKey(token.Text)), (token, _) =>
            Identifier(renamed[token.Text])
        );
        var members = part
            .Members.Where(member => Placement.IsType(member) || !Block.Is(member, "context"))
            .Select(member =>
                Placement.IsType(member)
                    ? Merge(
                        member,
                        existing.GetTypeMembers(Placement.NameOf(member), Placement.ArityOf(member)).FirstOrDefault()
                    )
                    : member
            );
        var inherited = existing
            .AllInterfaces.Concat(Surface.BaseTypes(existing))
            .Select(type => (type.Name, type.Arity))
            .ToHashSet();
        var bases = (Block.Is(part, "context") ? [] : part.BaseList?.Types ?? [])
            .Where(item =>
                !inherited.Contains(
                    (
                        Outline.LastName(item.Type),
                        ((item.Type as QualifiedNameSyntax)?.Right ?? item.Type as SimpleNameSyntax)?.Arity ?? 0
                    )
                )
            )
            .ToList();
        var merged = old.WithMembers([.. members.OfType<MemberDeclarationSyntax>()])
            .WithAttributeLists(part.AttributeLists)
            .WithConstraintClauses([])
            .WithoutTrivia();
        return part.CopyAnnotationsTo(merged.WithBaseList(bases.Count > 0 ? BaseList([.. bases]) : null));
    }
}
