using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Reprobot.Host.Api;

/// <summary>Which symbols another assembly can see.</summary>
static class Surface
{
    /// <summary>The types directly in a namespace or in one below it, visible or not.</summary>
    public static IEnumerable<INamedTypeSymbol> TopLevelTypes(INamespaceSymbol space) =>
        space.GetTypeMembers().Concat(space.GetNamespaceMembers().SelectMany(TopLevelTypes));

    public static IEnumerable<INamedTypeSymbol> Types(IAssemblySymbol assembly) =>
        TopLevelTypes(assembly.GlobalNamespace).Where(type => type.CanBeReferencedByName || type.IsImplicitClass);

    /// <summary>The symbol if it is visible, and all that is visible in it. Extension blocks give only their members.</summary>
    public static IEnumerable<ISymbol> Walk(ISymbol symbol)
    {
        if (!IsVisible(symbol))
            return [];
        if (symbol is not INamedTypeSymbol type)
            return [symbol];
        var inside = Members(type).SelectMany(Walk);
        return type.IsExtension ? inside : inside.Prepend(type);
    }

    /// <summary>The documentation ID. A method of an extension block has that of the static method that it becomes.</summary>
    public static string Id(ISymbol symbol) =>
        (Implementation(symbol as IMethodSymbol) ?? symbol).GetDocumentationCommentId() ?? "";

    /// <summary>The members and nested types that C# would declare: no accessors, and nothing that only a compiler can name.</summary>
    public static IEnumerable<ISymbol> Members(INamedTypeSymbol type)
    {
        if (type.TypeKind == TypeKind.Delegate)
            return [];
        var implementations = type.GetTypeMembers()
            .Where(nested => nested.IsExtension)
            .SelectMany(block => block.GetMembers().OfType<IMethodSymbol>())
            .Select(Implementation)
            .ToHashSet<ISymbol?>(SymbolEqualityComparer.Default);
        return type.GetMembers()
            .Where(member =>
                !implementations.Contains(member)
                && member switch
                {
                    INamedTypeSymbol nested => nested.IsExtension || nested.CanBeReferencedByName,
                    IMethodSymbol { AssociatedSymbol: IPropertySymbol { IsIndexer: false, Parameters.Length: > 0 } } =>
                        true,
                    IMethodSymbol { AssociatedSymbol: not null }
                    or IMethodSymbol { MethodKind: MethodKind.StaticConstructor } => false,
                    IMethodSymbol { MethodKind: MethodKind.Constructor } => !(
                        type.IsValueType && member.IsImplicitlyDeclared
                    ),
                    IPropertySymbol { IsIndexer: false, Parameters.Length: > 0 } => false,
                    IFieldSymbol field when type.TypeKind == TypeKind.Enum => field.IsStatic,
                    IFieldSymbol field when type.IsTupleType => !field.IsImplicitlyDeclared,
                    _ => member.Name is not ("" or "<Clone>$"),
                }
            );
    }

    public static bool IsVisible(ISymbol symbol) =>
        IsVisible(symbol.DeclaredAccessibility) || symbol is INamedTypeSymbol { IsExtension: true };

    public static bool IsVisible(Accessibility access) =>
        access is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;

    /// <summary>Whether another assembly can write the type's name.</summary>
    public static bool CanBeNamed(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => CanBeNamed(array.ElementType),
            IPointerTypeSymbol pointer => CanBeNamed(pointer.PointedAtType),
            INamedTypeSymbol { TypeKind: not TypeKind.Error } named => IsVisible(named)
                && (named.ContainingType is null || CanBeNamed(named.ContainingType))
                && named.TypeArguments.All(CanBeNamed),
            _ => true,
        };

    public static Accessibility Access(ISymbol symbol, WriterOptions options) =>
        options.AssumePublic && !IsExplicit(symbol) && LacksAccessModifier(symbol)
            ? Accessibility.Public
            : symbol.DeclaredAccessibility;

    /// <summary>An explicit implementation of an interface's member.</summary>
    public static bool IsExplicit(ISymbol member) =>
        member is not ITypeSymbol
        && member.DeclaredAccessibility == Accessibility.Private
        && member.Name.LastIndexOf('.') > 0;

    public static ISymbol? Implemented(ISymbol member)
    {
        var implemented = member switch
        {
            IMethodSymbol method => method.ExplicitInterfaceImplementations.FirstOrDefault(),
            IPropertySymbol property => property.ExplicitInterfaceImplementations.FirstOrDefault(),
            IEventSymbol @event => @event.ExplicitInterfaceImplementations.FirstOrDefault(),
            _ => (ISymbol?)null,
        };
        if (implemented is not { ContainingType.IsGenericType: true })
            return implemented;
        // Metadata keeps tuple names and nullability in the base list alone, and C# wants both places to agree.
        var listed = member.ContainingType.AllInterfaces.FirstOrDefault(item =>
            SameAtRunTime(item, implemented.ContainingType)
        );
        return listed
            ?.GetMembers(implemented.Name)
            .FirstOrDefault(other =>
                other.OriginalDefinition.Equals(implemented.OriginalDefinition, SymbolEqualityComparer.Default)
            )
            ?? implemented;
    }

    static bool SameAtRunTime(ITypeSymbol a, ITypeSymbol b) =>
        (a, b) switch
        {
            (IArrayTypeSymbol x, IArrayTypeSymbol y) => x.Rank == y.Rank && SameAtRunTime(x.ElementType, y.ElementType),
            (INamedTypeSymbol { IsGenericType: true } x, INamedTypeSymbol y) => x.OriginalDefinition.Equals(
                y.OriginalDefinition,
                SymbolEqualityComparer.Default
            )
                && x.TypeArguments.Zip(y.TypeArguments).All(pair => SameAtRunTime(pair.First, pair.Second))
                && (x.ContainingType is null || SameAtRunTime(x.ContainingType, y.ContainingType)),
            _ => a.Equals(b, SymbolEqualityComparer.Default)
                || (a.TypeKind == TypeKind.Dynamic && b.SpecialType == SpecialType.System_Object),
        };

    public static IEnumerable<INamedTypeSymbol> BaseTypes(INamedTypeSymbol type)
    {
        for (var parent = type.BaseType; parent is not null; parent = parent.BaseType)
            yield return parent;
    }

    /// <summary>The types whose members can be reached through this one.</summary>
    public static IEnumerable<INamedTypeSymbol> Ancestors(INamedTypeSymbol type) =>
        type.TypeKind == TypeKind.Interface ? type.AllInterfaces : BaseTypes(type);

    public static IReadOnlyList<IParameterSymbol> Parameters(ISymbol member) =>
        (member as IMethodSymbol)?.Parameters ?? (member as IPropertySymbol)?.Parameters ?? [];

    public static SyntaxNode? Syntax(ISymbol symbol) => symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    static IMethodSymbol? Implementation(IMethodSymbol? method) =>
        method is { ContainingType.IsExtension: true }
            ? method.AssociatedExtensionImplementation?.OriginalDefinition
            : null;

    static bool LacksAccessModifier(ISymbol symbol) =>
        !symbol.DeclaringSyntaxReferences.IsEmpty
        && symbol.DeclaringSyntaxReferences.All(reference =>
            reference.GetSyntax() is var node
            && !(node is AccessorDeclarationSyntax accessor && accessor.Modifiers.Any(IsAccess))
            && node.FirstAncestorOrSelf<MemberDeclarationSyntax>()?.Modifiers.Any(IsAccess) == false
        );

    static bool IsAccess(SyntaxToken token) => SyntaxFacts.IsAccessibilityModifier(token.Kind());
}
