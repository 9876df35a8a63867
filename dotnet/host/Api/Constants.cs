using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Reprobot.Host.Api;

/// <summary>Writes constant values as C# expressions.</summary>
static class Constants
{
    /// <summary>A value where the type is known from the declaration.</summary>
    public static string Value(Names names, ITypeSymbol type, object? value)
    {
        var nullable = type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;
        if (value is null)
            return nullable || (type.IsReferenceType && type.TypeKind != TypeKind.Error) ? "null" : "default";
        if (nullable)
            type = ((INamedTypeSymbol)type).TypeArguments[0];
        if (type.TypeKind == TypeKind.Enum)
            return EnumValue(names, type, value);
        return type.TypeKind == TypeKind.Error && value is not string
            ? $"({names.Bare(type)})({Literal(value)})"
            : Literal(value);
    }

    /// <summary>An attribute's argument. Where it is <paramref name="exact"/>, its type picks the overload or is boxed with it.</summary>
    public static string Argument(Names names, TypedConstant constant, bool exact)
    {
        if (constant.Type is not { } type)
            return "null";
        if (constant.IsNull)
            return exact ? $"({names.Bare(type)})null" : "null";
        if (constant.Kind == TypedConstantKind.Array)
        {
            var boxed = type is IArrayTypeSymbol { ElementType.SpecialType: SpecialType.System_Object };
            return $"new {names.Bare(type)} {{ {string.Join(", ", constant.Values.Select(item => Argument(names, item, boxed)))} }}";
        }
        if (constant.Value is ITypeSymbol named)
            return $"typeof({(named is INamedTypeSymbol { IsUnboundGenericType: true, ContainingType: null } open ? names.Unbound(open) : names.Bare(named))})";
        var text = Value(names, type, constant.Value);
        return exact && type.TypeKind != TypeKind.Enum && constant.Value is byte or sbyte or short or ushort
            ? $"({names.Bare(type)}){text}"
            : text;
    }

    /// <summary>The constants of <c>double</c> and <c>float</c> themselves cannot be written by name.</summary>
    public static string Field(Names names, IFieldSymbol field) =>
        field.ConstantValue switch
        {
            double number when !double.IsFinite(number) && field.ContainingType.SpecialType != SpecialType.None =>
                $"{Sign(number)}D / 0D",
            float number when !float.IsFinite(number) && field.ContainingType.SpecialType != SpecialType.None =>
                $"{Sign(number)}F / 0F",
            var value => Value(names, field.Type, value),
        };

    public static Int128 Number(object? value) =>
        value switch
        {
            ulong large => large,
            sbyte or byte or short or ushort or int or uint or long or char => Convert.ToInt64(
                value,
                CultureInfo.InvariantCulture
            ),
            _ => 0,
        };

    static int Sign(double number) => double.IsNaN(number) ? 0 : Math.Sign(number);

    static string Literal(object value) =>
        value switch
        {
            double number when !double.IsFinite(number) => $"double.{NameOf(number)}",
            float number when !float.IsFinite(number) => $"float.{NameOf(number)}",
            _ => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)
                + value switch
                {
                    float => "F",
                    double => "D",
                    decimal => "M",
                    uint => "U",
                    long => "L",
                    ulong => "UL",
                    _ => "",
                },
        };

    static string NameOf(double number) =>
        double.IsNaN(number) ? "NaN"
        : number > 0 ? "PositiveInfinity"
        : "NegativeInfinity";

    static string EnumValue(Names names, ITypeSymbol type, object value)
    {
        var (name, number) = (names.Bare(type), Number(value));
        var fields = type.GetMembers()
            .OfType<IFieldSymbol>()
            .Where(field => field.HasConstantValue)
            .OrderByDescending(field => Number(field.ConstantValue))
            .ThenBy(field => field.Name, StringComparer.Ordinal)
            .ToList();
        string Member(IFieldSymbol field) => $"{name}.{Names.Identifier(field.Name)}";
        if (fields.Find(field => Number(field.ConstantValue) == number) is { } same)
            return Member(same);
        var (rest, flags) = (number, new Stack<string>());
        if (type.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "FlagsAttribute"))
        {
            foreach (var field in fields)
            {
                var bits = Number(field.ConstantValue);
                if (bits <= 0 || (rest & bits) != bits)
                    continue;
                rest &= ~bits;
                flags.Push(Member(field));
            }
        }
        return rest == 0 && flags.Count > 0 ? string.Join(" | ", flags)
            : number < 0 ? $"({name})({number})"
            : $"({name}){number}";
    }
}
