using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Reprobot.Host.Api;

/// <summary>A type as it will be shown.</summary>
sealed class Shown(INamedTypeSymbol type)
{
    public INamedTypeSymbol Type => type;
    public List<ISymbol> Members { get; } = [];
    public List<Shown> Nested { get; } = [];

    /// <summary>False for a type that appears only around its members.</summary>
    public bool Chosen { get; set; }
}

/// <summary>Decides which symbols are shown, and in which type.</summary>
sealed class Selection(WriterOptions options)
{
    readonly Dictionary<ISymbol, Shown> all = new(SymbolEqualityComparer.Default);
    readonly HashSet<ISymbol> visited = new(SymbolEqualityComparer.Default);

    public List<Shown> TopLevel { get; } = [];

    public void Add(INamedTypeSymbol type)
    {
        if (!visited.Add(type) || !(IsVisible(type) || type.IsImplicitClass))
            return;
        var home = FoldedInto(type) ?? type;
        var members = Surface.Members(type).ToList();
        foreach (var nested in members.OfType<INamedTypeSymbol>())
            Add(nested);
        foreach (var member in members.Where(member => member is not INamedTypeSymbol && IsShown(member)))
            Show(home).Members.Add(member);
        if (type.IsExtension || type.IsImplicitClass || !options.Include(type))
            return;
        // A class that only holds extension members is left out once they are shown in the type that they extend.
        if (all.ContainsKey(type) || !members.OfType<INamedTypeSymbol>().Any(block => FoldedInto(block) is not null))
            Show(type).Chosen = true;
    }

    bool IsVisible(ISymbol symbol) => Surface.IsVisible(symbol) || Surface.IsVisible(Surface.Access(symbol, options));

    bool IsShown(ISymbol member)
    {
        if (Records.Implies(member))
            return false;
        var type = member.ContainingType;
        // The author of a sketch who writes no constructor does not propose one.
        if (
            member is IMethodSymbol { IsImplicitlyDeclared: true, MethodKind: MethodKind.Constructor }
            && !options.Compilable
            && (options.AssumePublic || type.IsImplicitClass || options.Exists(type))
        )
            return false;
        if (!Surface.IsExplicit(member))
            return IsVisible(member) && HasName(member) && options.Include(member);
        return options.Include(member)
            && Surface.Implemented(member) switch
            {
                null => !member.DeclaringSyntaxReferences.IsEmpty,
                IMethodSymbol { AssociatedSymbol: not null } => false,
                var implemented => IsVisible(implemented)
                    && (Surface.CanBeNamed(implemented.ContainingType) || options.AssumePublic),
            };
    }

    // F# has public members such as Sum$W.
    static bool HasName(ISymbol member) =>
        member is IMethodSymbol { MethodKind: MethodKind.Constructor } or IPropertySymbol { IsIndexer: true }
        || SyntaxFacts.IsValidIdentifier(member.Name);

    Shown Show(INamedTypeSymbol type)
    {
        if (all.TryGetValue(type, out var shown))
            return shown;
        var siblings = type.ContainingType is { } outer ? Show(outer).Nested : TopLevel;
        // Source may open the same extension block twice, where metadata has one.
        shown = type.IsExtension
            ? siblings.Find(other =>
                other.Type.IsExtension && ReferenceWriter.Signature(other.Type) == ReferenceWriter.Signature(type)
            )
            : null;
        if (shown is null)
            siblings.Add(shown = new(type));
        return all[type] = shown;
    }

    /// <summary>
    /// The extended type, if it could declare the block's members itself. A constructed type such as
    /// <c>List&lt;int&gt;</c> could not.
    /// </summary>
    INamedTypeSymbol? FoldedInto(INamedTypeSymbol block)
    {
        if (!options.FoldExtensions || options.Compilable || !block.IsExtension)
            return null;
        if (
            block.ExtensionParameter?.Type
            is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface } target
        )
            return null;
        var pairs = TypeArguments(target).ToList();
        var names = new Names(options, null);
        foreach (var (argument, parameter) in pairs)
            names.Renamed[argument] = parameter.Name;
        var general =
            pairs.Count == block.Arity
            && names.Renamed.Count == block.Arity
            && pairs.TrueForAll(pair =>
                pair.Argument is ITypeParameterSymbol own
                && !Parameters.Constraints(names, own).Except(Parameters.Constraints(names, pair.Parameter)).Any()
            );
        return general ? target.OriginalDefinition : null;
    }

    public static IEnumerable<(ITypeSymbol Argument, ITypeParameterSymbol Parameter)> TypeArguments(
        INamedTypeSymbol? type
    ) =>
        type is null
            ? []
            : TypeArguments(type.ContainingType).Concat(type.TypeArguments.Zip(type.OriginalDefinition.TypeParameters));
}
