using Microsoft.CodeAnalysis;
using static Reprobot.Host.Api.Words;

namespace Reprobot.Host.Api;

/// <summary>Writes the line that opens a type, or the whole of a delegate.</summary>
static class TypeDeclaration
{
    public static string Of(Names names, INamedTypeSymbol type, bool exists = false, bool bases = true)
    {
        var options = names.Options;
        var typeParameters = Parameters.TypeParameters(names, type.TypeParameters);
        var name = Names.Identifier(type.Name) + typeParameters;
        var constraints =
            exists && type.TypeKind != TypeKind.Delegate ? "" : Parameters.Constraints(names, type.TypeParameters);
        if (type.IsExtension)
            return Join(
                $"extension{typeParameters}({(type.ExtensionParameter is { } receiver ? Parameters.One(names, receiver) : "")})",
                constraints
            );
        var access = Modifiers.Access(type, options);
        if (type is { TypeKind: TypeKind.Delegate, DelegateInvokeMethod: { } invoke })
        {
            var signature =
                $"{MemberDeclaration.Returned(names, invoke.RefKind, invoke.ReturnType)} {name}({Parameters.List(names, invoke)})";
            return Join(access, If(names.SawPointer, "unsafe"), "delegate", signature, constraints) + ";";
        }
        if (type.TypeKind == TypeKind.Enum)
        {
            var underlying = type.EnumUnderlyingType is { SpecialType: not SpecialType.System_Int32 } other
                ? $": {names.Bare(other)}"
                : "";
            return Join(access, If(exists, "partial"), "enum", name, underlying);
        }
        var baseList = bases ? string.Join(", ", Bases(names, type)) : "";
        return Join(
            access,
            Kind(type, exists || options.Compilable),
            name,
            If(baseList.Length > 0, $": {baseList}"),
            constraints
        );
    }

    /// <summary>
    /// The interfaces that the type declares. An internal one is replaced by the public ones that it extends.
    /// </summary>
    public static IEnumerable<INamedTypeSymbol> Interfaces(INamedTypeSymbol type, WriterOptions options) =>
        type
            .Interfaces.SelectMany(item =>
                Surface.CanBeNamed(item) || IsSketched(item, options)
                    ? [item]
                    : item.AllInterfaces.Where(Surface.CanBeNamed)
            )
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default);

    /// <summary>
    /// Counts a Visual Basic module as static. Metadata marks it only as sealed, but C# allows extension methods only
    /// in a static class.
    /// </summary>
    public static bool IsStatic(INamedTypeSymbol type) =>
        type.IsStatic
        || (
            type.IsSealed
            && (
                type.IsAbstract
                || (
                    type.InstanceConstructors.IsEmpty
                    && type.GetMembers().Any(member => member is IMethodSymbol { IsExtensionMethod: true })
                )
            )
        );

    static bool IsSketched(INamedTypeSymbol type, WriterOptions options) =>
        options.AssumePublic && !type.DeclaringSyntaxReferences.IsEmpty;

    static string Kind(INamedTypeSymbol type, bool partial)
    {
        var record = Records.IsRecord(type);
        var (modifiers, keyword) = type.TypeKind switch
        {
            TypeKind.Interface => ("", "interface"),
            TypeKind.Struct => (
                Join(If(type.IsReadOnly, "readonly"), If(type.IsRefLikeType, "ref")),
                record ? "record struct" : "struct"
            ),
            _ => (
                IsStatic(type) ? "static"
                : type.IsAbstract ? "abstract"
                : If(type.IsSealed, "sealed"),
                record ? "record" : "class"
            ),
        };
        return Join(modifiers, If(partial, "partial"), keyword);
    }

    static IEnumerable<string> Bases(Names names, INamedTypeSymbol type)
    {
        var options = names.Options;
        var interfaces = Interfaces(type, options).Where(item => options.IncludeBase(type, item)).ToList();
        if (!options.Compilable)
        {
            // Metadata lists every interface that the declared ones extend, and the one that `record` adds.
            var implied = type.DeclaringSyntaxReferences.IsEmpty
                ? interfaces.SelectMany(item => item.AllInterfaces).ToHashSet<ISymbol>(SymbolEqualityComparer.Default)
                : [];
            interfaces.RemoveAll(item =>
                implied.Contains(item)
                || (
                    item is { Name: "IEquatable", TypeArguments: [var other] }
                    && SymbolEqualityComparer.Default.Equals(other, type)
                    && Records.IsRecord(type)
                )
            );
        }
        var listed = interfaces.Select(names.Base).Order(StringComparer.Ordinal);
        return
            type is { TypeKind: TypeKind.Class, BaseType: { SpecialType: not SpecialType.System_Object } parent }
            && options.IncludeBase(type, parent)
            && parent.ToDisplayString() is not ("object" or "System.Object")
            ? listed.Prepend(names.Base(parent))
            : listed;
    }
}
