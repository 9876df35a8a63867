using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>What a sketch adds to a symbol that exists. What it leaves out means nothing, since sketches abbreviate.</summary>
static class Differences
{
    // These attributes only affect the implementation, so no reference assembly has them.
    static readonly string[] Unlisted =
    [
        "MethodImpl",
        "Intrinsic",
        "Serializable",
        "StructLayout",
        "TypeForwardedFrom",
        "CLSCompliant",
        "DebuggerDisplay",
        "DebuggerTypeProxy",
        "NonVersionable",
    ];

    public static IEnumerable<string> Between(SyntaxNode node, ISymbol proposed, ISymbol twin, Compilation before)
    {
        var old =
            twin is INamedTypeSymbol
                ? DocumentationCommentId.GetFirstSymbolForDeclarationId(Surface.Id(twin), before) ?? twin
                : twin;
        var attributes = old.GetAttributes().Select(attribute => attribute.AttributeClass?.Name).ToHashSet();
        if (
            ((MemberDeclarationSyntax)node)
                .AttributeLists.Where(list => list.Target is null)
                .SelectMany(list => list.Attributes)
                .Select(attribute => Outline.LastName(attribute.Name))
                .Any(name =>
                    !attributes.Contains(name) && !attributes.Contains($"{name}Attribute") && !Unlisted.Contains(name)
                ) || Targets(proposed).Except(Targets(old)).Any()
        )
            yield return "attributes";
        if (node is BaseTypeDeclarationSyntax { BaseList: not null })
            yield return "base types";
        if (proposed is INamedTypeSymbol)
            yield break;
        if (
            TypeOf(proposed) is { TypeKind: not TypeKind.Error } type
            && type.Name != TypeOf(old)?.Name
            && type is not ITypeParameterSymbol
        )
            yield return "type";
        if (
            proposed is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public }
            && old is IPropertySymbol { SetMethod: null or { DeclaredAccessibility: not Accessibility.Public } }
        )
            yield return "setter";
        if (proposed.IsVirtual && !(old.IsVirtual || old.IsOverride))
            yield return "modifiers";
        if (proposed.DeclaredAccessibility == Accessibility.Public && old.DeclaredAccessibility != Accessibility.Public)
            yield return "visibility";
        if (
            Surface
                .Parameters(proposed)
                .Zip(Surface.Parameters(old))
                .Any(pair =>
                    (pair.First.IsOptional && !pair.Second.IsOptional) || (pair.First.IsParams && !pair.Second.IsParams)
                )
        )
            yield return "parameters";
    }

    static ITypeSymbol? TypeOf(ISymbol symbol) =>
        (symbol as IMethodSymbol)?.ReturnType ?? (symbol as IPropertySymbol)?.Type ?? (symbol as IFieldSymbol)?.Type;

    static IEnumerable<object?> Targets(ISymbol symbol) =>
        symbol
            .GetAttributes()
            .Where(attribute => attribute.AttributeClass?.Name == "AttributeUsageAttribute")
            .SelectMany(attribute => attribute.ConstructorArguments)
            .Select(argument => argument.Value);
}
