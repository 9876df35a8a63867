using Microsoft.CodeAnalysis;

namespace Reprobot.Host.Api;

/// <summary>Recognises records, and the members that the compiler generates for them.</summary>
static class Records
{
    // Metadata does not mark a record struct, but nothing else has a generated ==.
    public static bool IsRecord(INamedTypeSymbol type) =>
        type.IsRecord || (type.IsValueType && type.GetMembers("op_Equality").Any(IsGenerated));

    /// <summary>Whether the compiler generates this member for the record, so that it need not be written.</summary>
    public static bool Implies(ISymbol member)
    {
        var type = member.ContainingType;
        var parameters = Surface.Parameters(member);
        bool TakesSelf() => parameters is [var only] && SymbolEqualityComparer.Default.Equals(only.Type, type);
        return member.Name switch
        {
            "op_Equality" or "op_Inequality" => IsRecord(type)
                && parameters.All(parameter => SymbolEqualityComparer.Default.Equals(parameter.Type, type)),
            "Equals" => IsRecord(type) && (member.IsOverride || IsGenerated(member)),
            "EqualityContract" or "PrintMembers" or "ToString" or "GetHashCode" => IsRecord(type)
                && IsGenerated(member),
            ".ctor" => type.IsRecord && TakesSelf() && IsGenerated(member),
            _ => false,
        };
    }

    static bool IsGenerated(ISymbol member) =>
        member.IsImplicitlyDeclared
        || member.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "CompilerGeneratedAttribute");
}
