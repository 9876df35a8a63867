using Microsoft.CodeAnalysis;
using static Reprobot.Host.Api.Words;

namespace Reprobot.Host.Api;

/// <summary>Writes the keywords before a member.</summary>
static class Modifiers
{
    public static string Access(ISymbol symbol, WriterOptions options) =>
        Surface.Access(symbol, options) switch
        {
            Accessibility.Public => "public",
            // Across assemblies `protected` overrides `protected internal`. Within one, both must say the same.
            Accessibility.ProtectedOrInternal => options.Merged ? "protected" : "protected internal",
            Accessibility.Protected => "protected",
            Accessibility.ProtectedAndInternal => "private protected",
            Accessibility.Internal => "internal",
            _ => "private",
        };

    public static string Of(ISymbol member, WriterOptions options)
    {
        var inInterface = member.ContainingType.TypeKind == TypeKind.Interface;
        var access = Access(member, options);
        if (member is IFieldSymbol field)
        {
            return Join(
                access,
                If(Hides(member), "new"),
                field.IsConst ? "const" : If(field.IsStatic, "static"),
                If(field.IsRequired, "required"),
                If(field.IsReadOnly && !field.IsConst, "readonly"),
                If(field.IsVolatile, "volatile")
            );
        }
        var dispatch =
            !inInterface
                ? Join(
                    If(member.IsAbstract, "abstract"),
                    If(member.IsVirtual, "virtual"),
                    If(member.IsSealed && member.IsOverride, "sealed"),
                    If(member.IsOverride, "override")
                )
            : member.IsAbstract ? If(member.IsStatic, "abstract")
            : member.IsVirtual ? "virtual"
            : If(!member.IsStatic, "sealed");
        return Join(
            If(!inInterface || access != "public", access),
            If(Hides(member), "new"),
            If(member.IsStatic, "static"),
            dispatch,
            If(member is IPropertySymbol { IsRequired: true }, "required"),
            If(IsReadOnly(member), "readonly")
        );
    }

    /// <summary>Whether a member of a struct needs <c>readonly</c> to say that it changes nothing.</summary>
    public static bool IsReadOnly(ISymbol member) =>
        member.ContainingType is { IsValueType: true, IsReadOnly: false }
        && member switch
        {
            IMethodSymbol method => method.IsReadOnly
                && method.MethodKind != MethodKind.Constructor
                && !IsAutomaticInSource(method),
            IPropertySymbol property => new[] { property.GetMethod, property.SetMethod }
                .OfType<IMethodSymbol>()
                .Where(accessor =>
                    accessor.DeclaredAccessibility == property.DeclaredAccessibility || Surface.IsVisible(accessor)
                )
                .All(IsReadOnly),
            _ => false,
        };

    // In a sketch, `{ get; }` means that the body was left out, not that the property is automatic.
    static bool IsAutomaticInSource(IMethodSymbol method) =>
        method.AssociatedSymbol is not null
        && Surface.Syntax(method) is { } node
        && !node.AncestorsAndSelf().Take(3).Any(owner => owner.ChildTokens().Any(token => token.Text == "readonly"));

    static bool Hides(ISymbol member) =>
        !member.IsOverride
        && member is not IMethodSymbol { MethodKind: not MethodKind.Ordinary }
        && Surface
            .Ancestors(member.ContainingType)
            .SelectMany(type => type.GetMembers(member.Name))
            .Any(other => Surface.IsVisible(other) && Collide(member, other));

    static bool Collide(ISymbol member, ISymbol other) =>
        member.Kind != other.Kind
        || (
            (member as IMethodSymbol)?.Arity == (other as IMethodSymbol)?.Arity
            && Surface.Parameters(member).Select(Key).SequenceEqual(Surface.Parameters(other).Select(Key))
        );

    static (bool, string) Key(IParameterSymbol parameter) =>
        (parameter.RefKind == RefKind.None, parameter.Type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat));
}
