using Microsoft.CodeAnalysis;

namespace Reprobot.Host.Proposal;

/// <summary>Picks simple type arguments for generic members, and writes simple values, for generated calls.</summary>
sealed class Samples(Compilation compilation, SpecialType preferred)
{
    public static string Full(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static string Brief(ITypeSymbol type) => type.ToDisplayString(Facts.Short);

    public static string Identifier(ISymbol symbol) => Api.Names.Identifier(symbol.Name);

    /// <summary>The signature of a delegate, or of the delegate in an expression tree.</summary>
    public static IMethodSymbol? Invoke(ITypeSymbol type) =>
        (
            (type is INamedTypeSymbol { Name: "Expression", TypeArguments: [var inner] } ? inner : type)
            as INamedTypeSymbol
        )?.DelegateInvokeMethod;

    public static string Lambda(IMethodSymbol invoke, string body)
    {
        var names = invoke
            .Parameters.Select((_, index) => invoke.Parameters.Length == 1 ? "x" : $"x{index + 1}")
            .ToList();
        return $"{(names is [var one] ? one : $"({string.Join(", ", names)})")} => {body}";
    }

    public static string Literal(ITypeSymbol type, Func<ITypeSymbol, string> name) =>
        type.SpecialType switch
        {
            SpecialType.System_Int32 => "1",
            SpecialType.System_Boolean => "true",
            SpecialType.System_String => "\"a\"",
            _ => $"default({name(type)})",
        };

    public INamedTypeSymbol Close(INamedTypeSymbol type)
    {
        if (type.ContainingType is { IsGenericType: true } outer)
            type = Same(Close(outer).GetTypeMembers(), type);
        return type.Arity == 0 ? type : type.Construct([.. type.TypeParameters.Select(Argument)]);
    }

    public ISymbol Close(ISymbol member)
    {
        var closed = Same(Close(member.ContainingType.OriginalDefinition).GetMembers(member.Name), member);
        return closed is IMethodSymbol { Arity: > 0 } method
            ? method.Construct([.. method.TypeParameters.Select(Argument)])
            : closed;
    }

    static T Same<T>(IEnumerable<T> candidates, T symbol)
        where T : class, ISymbol =>
        candidates.FirstOrDefault(other =>
            SymbolEqualityComparer.Default.Equals(other.OriginalDefinition, symbol.OriginalDefinition)
        ) ?? symbol;

    ITypeSymbol Argument(ITypeParameterSymbol parameter)
    {
        ITypeSymbol?[] plain =
        [
            .. new[]
            {
                preferred,
                SpecialType.System_String,
                SpecialType.System_Int32,
                SpecialType.System_Double,
                SpecialType.System_Object,
            }.Select(compilation.GetSpecialType),
            compilation.GetTypeByMetadataName("System.DayOfWeek"),
        ];
        var constraints = parameter.ConstraintTypes.Select(type => type.OriginalDefinition).ToList();
        return plain
            .OfType<INamedTypeSymbol>()
            .FirstOrDefault(type =>
                !(parameter.HasReferenceTypeConstraint && type.IsValueType)
                && !(parameter.HasValueTypeConstraint && !type.IsValueType)
                && !(parameter.HasConstructorConstraint && type.SpecialType == SpecialType.System_String)
                && constraints.TrueForAll(constraint =>
                    type.AllInterfaces.Append(type.BaseType)
                        .Any(parent => SymbolEqualityComparer.Default.Equals(parent?.OriginalDefinition, constraint))
                )
            )
            ?? parameter.ConstraintTypes.FirstOrDefault()
            ?? plain[0]!;
    }
}
