using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Reprobot.Host.Api;

/// <summary>Writes parameters, type parameters and their constraints.</summary>
static class Parameters
{
    const string Interop = "System.Runtime.InteropServices";

    public static string List(Names names, ISymbol member, bool defaults = true)
    {
        var all = Surface.Parameters(member);
        var texts = all.Select(
            (parameter, index) =>
                One(
                    names,
                    parameter,
                    defaults,
                    all.Skip(index + 1).All(later => later.IsParams || HasPlainDefault(later))
                )
        );
        return string.Join(", ", member is IMethodSymbol { IsVararg: true } ? texts.Append("__arglist") : texts);
    }

    public static string One(Names names, IParameterSymbol parameter, bool defaults = true, bool trailing = true)
    {
        var words = Attributes.Of(names, parameter);
        var written = (Surface.Syntax(parameter) as ParameterSyntax)?.Default?.Value;
        var value = "";
        if (defaults && written is not null && (!names.Options.Compilable || !parameter.HasExplicitDefaultValue))
            value = $" = {written.NormalizeWhitespace()}";
        else if (defaults && trailing && HasPlainDefault(parameter))
            value = $" = {Constants.Value(names, parameter.Type, parameter.ExplicitDefaultValue)}";
        else if (defaults && parameter.IsOptional && parameter.DeclaringSyntaxReferences.IsEmpty)
            words.Add(OptionalAttributes(names, parameter));

        if (parameter is { Ordinal: 0, ContainingSymbol: IMethodSymbol { IsExtensionMethod: true } })
            words.Add("this");
        if (parameter.IsParams)
            words.Add("params");
        // `out` and a `params` span are scoped without saying so.
        else if (parameter.ScopedKind != ScopedKind.None && parameter.RefKind != RefKind.Out)
            words.Add("scoped");
        words.Add(
            parameter.RefKind switch
            {
                RefKind.Ref => "ref",
                RefKind.Out => "out",
                RefKind.In => "in",
                RefKind.RefReadOnlyParameter => "ref readonly",
                _ => "",
            }
        );
        words.Add(names.Type(parameter.Type));
        var named =
            SyntaxFacts.IsValidIdentifier(parameter.Name)
            || !parameter.DeclaringSyntaxReferences.IsEmpty
            || parameter.ContainingSymbol is INamedTypeSymbol;
        words.Add(named ? Names.Identifier(parameter.Name) : $"arg{parameter.Ordinal}");
        return Words.Join(words) + value;
    }

    public static string TypeParameters(Names names, IReadOnlyList<ITypeParameterSymbol> parameters) =>
        parameters.Count == 0
            ? ""
            : $"<{string.Join(", ", parameters.Select(parameter => Words.Join([
            .. Attributes.Of(names, parameter),
            parameter.Variance switch { VarianceKind.In => "in", VarianceKind.Out => "out", _ => "" },
            Names.Identifier(parameter.Name)])))}>";

    public static string Constraints(Names names, IEnumerable<ITypeParameterSymbol> parameters) =>
        Words.Join(
            parameters.Select(parameter =>
                Constraints(names, parameter).ToList() is { Count: > 0 } all
                    ? $"where {Names.Identifier(parameter.Name)} : {string.Join(", ", all)}"
                    : ""
            )
        );

    /// <summary>An override inherits its constraints, and repeats only enough to tell <c>T?</c> from <c>Nullable&lt;T&gt;</c>.</summary>
    public static string InheritedConstraints(IMethodSymbol method) =>
        Words.Join(
            method
                .TypeParameters.Where(parameter =>
                    !parameter.IsValueType
                    && method
                        .Parameters.Select(item => item.Type)
                        .Append(method.ReturnType)
                        .Any(type => Annotates(type, parameter))
                )
                .Select(parameter =>
                    $"where {Names.Identifier(parameter.Name)} : {(parameter.IsReferenceType ? "class" : "default")}"
                )
        );

    public static IEnumerable<string> Constraints(Names names, ITypeParameterSymbol parameter)
    {
        if (parameter.HasReferenceTypeConstraint)
            names.Note(parameter.ReferenceTypeConstraintNullableAnnotation);
        if (parameter.HasUnmanagedTypeConstraint)
            yield return "unmanaged";
        else if (parameter.HasValueTypeConstraint)
            yield return "struct";
        else if (parameter.HasReferenceTypeConstraint)
            yield return parameter.ReferenceTypeConstraintNullableAnnotation == NullableAnnotation.Annotated
                ? "class?"
                : "class";
        else if (parameter.HasNotNullConstraint)
            yield return "notnull";
        foreach (var type in parameter.ConstraintTypes.OrderBy(type => type.TypeKind != TypeKind.Class))
            yield return names.Type(type);
        if (parameter.HasConstructorConstraint && !parameter.HasValueTypeConstraint)
            yield return "new()";
        if (parameter.AllowsRefLikeType)
            yield return "allows ref struct";
    }

    static bool Annotates(ITypeSymbol type, ITypeParameterSymbol parameter) =>
        type switch
        {
            IArrayTypeSymbol array => Annotates(array.ElementType, parameter),
            INamedTypeSymbol named => named.TypeArguments.Any(argument => Annotates(argument, parameter))
                || (named.ContainingType is { } outer && Annotates(outer, parameter)),
            _ => type.NullableAnnotation == NullableAnnotation.Annotated
                && SymbolEqualityComparer.Default.Equals(type, parameter),
        };

    // Other languages allow defaults that C# can give only through attributes.
    static bool HasPlainDefault(IParameterSymbol parameter) =>
        parameter
            is {
                HasExplicitDefaultValue: true,
                RefKind: not (RefKind.Ref or RefKind.Out),
                ExplicitDefaultValue: not DateTime
            }
        && (parameter.ExplicitDefaultValue is null || parameter.Type.SpecialType != SpecialType.System_Object);

    static string OptionalAttributes(Names names, IParameterSymbol parameter)
    {
        var optional = Attributes.Known(names, Interop, "Optional");
        if (
            !parameter.HasExplicitDefaultValue
            || (parameter.ExplicitDefaultValue is null && !parameter.Type.IsReferenceType)
        )
            return $"[{optional}]";
        return parameter.ExplicitDefaultValue switch
        {
            DateTime time =>
                $"[{optional}, {Attributes.Known(names, "System.Runtime.CompilerServices", "DateTimeConstant")}({time.Ticks})]",
            decimal number when decimal.GetBits(number) is var bits =>
                $"[{optional}, {Attributes.Known(names, "System.Runtime.CompilerServices", "DecimalConstant")}({number.Scale}, {(bits[3] < 0 ? 1 : 0)}, {bits[2]}, {bits[1]}, {bits[0]})]",
            var value =>
                $"[{optional}, {Attributes.Known(names, Interop, "DefaultParameterValue")}({Constants.Value(names, parameter.Type, value)})]",
        };
    }
}
