using Microsoft.CodeAnalysis;

namespace Reprobot.Host.Api;

/// <summary>
/// Members that are not public API, but that reference source needs in order to compile to the same API.
/// </summary>
static class Scaffolding
{
    /// <summary>Each line is written when it is asked for, so that <paramref name="names"/> describes that line.</summary>
    public static IEnumerable<Func<string>> Members(Names names, INamedTypeSymbol type, List<ISymbol> shown)
    {
        if (type.IsExtension)
            yield break;
        if (type.TypeKind == TypeKind.Struct)
            foreach (var line in Fields(names, type))
                yield return line;
        // Without a constructor the compiler would add a public one.
        if (type.TypeKind == TypeKind.Class && !TypeDeclaration.IsStatic(type) && !Constructors(type).Any())
        {
            yield return () =>
                BaseCall(names, type) is var call
                    ? Words.Join(
                        type.IsSealed ? "private" : "private protected",
                        Words.If(names.SawPointer, "unsafe"),
                        $"{Names.Identifier(type.Name)}()",
                        call,
                        "{ throw null; }"
                    )
                    : "";
        }
        if (type.TypeKind is not (TypeKind.Class or TypeKind.Struct))
            yield break;
        foreach (var member in Unimplemented(names, type, shown))
            yield return () => new MemberDeclaration(names, member, member).Write();
    }

    public static string BaseCall(Names names, INamedTypeSymbol type)
    {
        if (type is not { TypeKind: TypeKind.Class, BaseType: { } parent })
            return "";
        var chosen = Constructors(parent)
            .OrderBy(IsRestricted)
            .ThenBy(constructor => constructor.Parameters.Length)
            .ThenBy(Surface.Id, StringComparer.Ordinal)
            .FirstOrDefault();
        if (chosen is null || chosen.Parameters.IsEmpty)
            return "";
        var arguments = chosen.Parameters.Select(parameter =>
            (
                parameter.RefKind,
                parameter.Type.TypeKind == TypeKind.Dynamic ? "object" : names.Bare(parameter.Type)
            ) switch
            {
                (RefKind.Out, var name) => $"out {name} _",
                (RefKind.Ref, var name) => $"ref (({name}[])null)[0]",
                (_, var name) => $"default({name})",
            }
        );
        return $": base({string.Join(", ", arguments)})";
    }

    static IEnumerable<IMethodSymbol> Constructors(INamedTypeSymbol type) =>
        type.InstanceConstructors.Where(constructor => Surface.IsVisible(constructor) && !Records.Implies(constructor));

    static bool IsRestricted(IMethodSymbol constructor) =>
        constructor
            .GetAttributes()
            .Any(attribute => attribute.AttributeClass?.Name is "ObsoleteAttribute" or "SetsRequiredMembersAttribute");

    // A struct's hidden fields decide whether it is unmanaged, and whether it must be assigned before use.
    static IEnumerable<Func<string>> Fields(Names names, INamedTypeSymbol type)
    {
        var hidden = type.GetMembers()
            .OfType<IFieldSymbol>()
            .Where(field => !field.IsStatic && !Surface.IsVisible(field))
            .ToList();
        var prefix = type.IsReadOnly ? "private readonly" : "private";
        if (
            hidden is [var element]
            && Surface.CanBeNamed(element.Type)
            && type.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "InlineArrayAttribute")
        )
        {
            yield return () => $"{prefix} {names.Type(element.Type)} _element;";
            yield break;
        }
        var leaves = hidden
            .SelectMany(field => field.RefKind == RefKind.None ? Leaves(field.Type, 0) : [null])
            .ToList();
        foreach (
            var parameter in leaves
                .OfType<ITypeParameterSymbol>()
                .Select(parameter => parameter.Name)
                .Distinct()
                .Order(StringComparer.Ordinal)
        )
            yield return () => $"{prefix} {Names.Identifier(parameter)} _dummy{parameter};";
        if (leaves.Exists(leaf => leaf is null or { IsReferenceType: true, TypeKind: not TypeKind.TypeParameter }))
            yield return () => $"{prefix} object _dummy;";
        if (leaves.Exists(leaf => leaf is { IsReferenceType: false, TypeKind: not TypeKind.TypeParameter }))
            yield return () => $"{prefix} int _dummyPrimitive;";
    }

    static IEnumerable<ITypeSymbol?> Leaves(ITypeSymbol type, int depth) =>
        type is INamedTypeSymbol { TypeKind: TypeKind.Struct } named
        && depth < 8
        && !(named.IsUnmanagedType && !named.IsGenericType)
            ? named
                .GetMembers()
                .OfType<IFieldSymbol>()
                .Where(field => !field.IsStatic)
                .SelectMany(field => field.RefKind == RefKind.None ? Leaves(field.Type, depth + 1) : [null])
            : [type];

    /// <summary>Interface members whose implementation C# cannot show, such as one under another name in Visual Basic.</summary>
    static IEnumerable<ISymbol> Unimplemented(Names names, INamedTypeSymbol type, List<ISymbol> shown)
    {
        var declared = shown
            .Where(Surface.IsExplicit)
            .Select(Surface.Implemented)
            .ToHashSet(SymbolEqualityComparer.Default);
        return TypeDeclaration
            .Interfaces(type, names.Options)
            .SelectMany(Surface.Members)
            .Where(member =>
                member is { IsAbstract: true, Kind: not SymbolKind.NamedType }
                && Surface.IsVisible(member)
                && !declared.Contains(member)
            )
            .Where(member =>
                type.FindImplementationForInterfaceMember(member) is var found
                && (
                    found is null
                        ? member is not IMethodSymbol
                        : SymbolEqualityComparer.Default.Equals(found.ContainingType, type)
                            && (found.DeclaredAccessibility != Accessibility.Public || found.Name != member.Name)
                )
            )
            .OrderBy(Surface.Id, StringComparer.Ordinal);
    }
}
