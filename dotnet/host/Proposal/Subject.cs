using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Reprobot.Host.Api;

namespace Reprobot.Host.Proposal;

/// <summary>An API before and after a proposal. `Added` are symbols of `After`.</summary>
sealed record Subject(CSharpCompilation Before, CSharpCompilation After, HashSet<ISymbol> Added, string[] References)
{
    public bool IsAdded(ISymbol? symbol) => symbol is not null && ids.Contains(IdOf(symbol));

    readonly HashSet<string> ids = [.. Added.Select(IdOf)];

    public static string IdOf(ISymbol symbol) => Surface.Id(Definition(symbol));

    public static ISymbol Definition(ISymbol symbol) =>
        ((symbol as IMethodSymbol)?.ReducedFrom ?? symbol).OriginalDefinition;

    /// <summary>The type on which callers look for a member.</summary>
    public static INamedTypeSymbol? HomeOf(ISymbol member) =>
        member.ContainingType is { IsExtension: true } block
            ? block.ExtensionParameter?.Type as INamedTypeSymbol
            : member.ContainingType;

    /// <summary>The type of the value before the dot, for an instance or extension member.</summary>
    public static ITypeSymbol? ReceiverOf(ISymbol member) =>
        member switch
        {
            IMethodSymbol { IsExtensionMethod: true, Parameters: [var first, ..] } => first.Type,
            { IsStatic: true } or IMethodSymbol { MethodKind: MethodKind.Constructor } or INamedTypeSymbol => null,
            _ => member.ContainingType.IsExtension
                ? member.ContainingType.ExtensionParameter?.Type
                : member.ContainingType,
        };

    /// <summary>The parameters between the parentheses of a call.</summary>
    public static List<IParameterSymbol> Arguments(ISymbol member) =>
        [.. Surface.Parameters(member).Skip(member is IMethodSymbol { IsExtensionMethod: true } ? 1 : 0)];

    /// <summary>The existing members with this name, in the types where a caller of `member` would find them.</summary>
    public IEnumerable<ISymbol> Rivals(ISymbol member, string name)
    {
        var receiver = ReceiverOf(member);
        var homes = new[] { HomeOf(member), receiver as INamedTypeSymbol }
            .OfType<INamedTypeSymbol>()
            .Select(type => type.OriginalDefinition);
        if (name != WellKnownMemberNames.InstanceConstructorName)
            homes = homes.SelectMany(type => Surface.Ancestors(type).Prepend(type));
        var extensions = Compiler
            .NameIndex.Namespaces(References, name, "extension", 0)
            .Where(_ => receiver is not null)
            .SelectMany(space => Namespace(space)?.GetTypeMembers() ?? [])
            .Where(type => type.IsStatic)
            .SelectMany(type => type.GetMembers(name))
            .Where(other =>
                other is IMethodSymbol { IsExtensionMethod: true } && Related(receiver!, ReceiverOf(other)!)
            );
        return homes
            .SelectMany(type => type.GetMembers(name))
            .Concat(extensions)
            .Select(Definition)
            .Distinct(SymbolEqualityComparer.Default)
            .Where(other => Surface.IsVisible(other) && !IsProposed(other));
    }

    /// <summary>
    /// Compares symbols and not IDs, because a proposed member that repeats an existing one has the same ID.
    /// </summary>
    public bool IsProposed(ISymbol symbol) =>
        Added.Contains(symbol)
        || (symbol.DeclaringSyntaxReferences is [var only] && Block.Marked(only.GetSyntax()).Any());

    public INamespaceSymbol? Namespace(string name) =>
        name.Split('.')
            .Aggregate((INamespaceSymbol?)After.GlobalNamespace, (space, part) =>
                space?.GetMembers(part).OfType<INamespaceSymbol>().FirstOrDefault()
            );

    static bool Related(ITypeSymbol one, ITypeSymbol other) =>
        Derives(one, other) || Derives(other, one) || (IsSpanLike(one) && IsSpanLike(other));

    static bool IsSpanLike(ITypeSymbol type) =>
        type is IArrayTypeSymbol or { SpecialType: SpecialType.System_String } or { Name: "Span" or "ReadOnlySpan" };

    static bool Derives(ITypeSymbol type, ITypeSymbol ancestor) =>
        type
            .AllInterfaces.Concat(type is INamedTypeSymbol named ? Surface.BaseTypes(named) : [])
            .Prepend<ITypeSymbol>(type)
            .Any(other => SymbolEqualityComparer.Default.Equals(other.OriginalDefinition, ancestor.OriginalDefinition));
}
