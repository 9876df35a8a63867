using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Describes a proposed symbol and its neighbours, for the rules on names, parity and existence.</summary>
static class Facts
{
    const int MostNeighbours = 60;
    static readonly string[] LinqTwins =
    [
        "System.Linq.Enumerable",
        "System.Linq.Queryable",
        "System.Linq.AsyncEnumerable",
    ];

    public static readonly SymbolDisplayFormat Short = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypes,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        memberOptions: SymbolDisplayMemberOptions.IncludeParameters | SymbolDisplayMemberOptions.IncludeContainingType,
        parameterOptions: SymbolDisplayParameterOptions.IncludeType | SymbolDisplayParameterOptions.IncludeModifiers,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes
    );

    public static JsonObject Of(ISymbol symbol, Subject subject)
    {
        var json = Member(symbol);
        var type = symbol as INamedTypeSymbol;
        var home = Subject.HomeOf(symbol);
        json["kind"] = Kind(symbol);
        json["namespace"] = symbol.ContainingNamespace.IsGlobalNamespace
            ? ""
            : symbol.ContainingNamespace.ToDisplayString();
        json["inNewType"] =
            symbol.ContainingType is { } owner && subject.IsAdded(owner.IsExtension ? owner.ContainingType : owner);
        json["abstract"] = type is null && symbol.IsAbstract;
        json["inherited"] =
            symbol.IsOverride
            || Surface.IsExplicit(symbol)
            || (home?.AllInterfaces.Any(item => item.GetMembers(symbol.Name).Length > 0) ?? false);
        json["typeParameters"] = ((symbol as IMethodSymbol)?.TypeParameters ?? type?.TypeParameters ?? [])
            .Select(parameter => parameter.Name)
            .ToJson();
        json["bases"] = (type is null ? [] : Surface.BaseTypes(type).Take(20).Select(parent => parent.Name)).ToJson();
        json["homonyms"] = (
            type is { ContainingType: null }
                ? NameIndex.Namespaces(subject.References, type.Name, "type", type.Arity)
                : []
        ).ToJson();
        json["neighbours"] = (
            type is null ? Neighbours(symbol, subject).Take(MostNeighbours).Select(Member) : []
        ).ToJson();
        return json;
    }

    public static string Display(ISymbol symbol)
    {
        var definition = Subject.Definition(symbol);
        var alone = definition.ToDisplayString(
            Short.RemoveMemberOptions(SymbolDisplayMemberOptions.IncludeContainingType)
        );
        if (definition is IMethodSymbol { MethodKind: MethodKind.Constructor })
            return $"new {alone}";
        return definition.ContainingType?.ExtensionParameter is { } receiver
            ? $"{receiver.Type.ToDisplayString(Short)}.{alone}"
            : definition.ToDisplayString(Short);
    }

    static IEnumerable<ISymbol> Neighbours(ISymbol member, Subject subject)
    {
        var plain = member.Name.EndsWith("Async") ? member.Name[..^5] : member.Name;
        string[] names = [member.Name, plain == member.Name ? $"{plain}Async" : plain];
        var twins =
            member.ContainingNamespace.ToDisplayString() == "System.Linq"
                ? LinqTwins.SelectMany(name => subject.After.GetTypesByMetadataName(name))
                : [];
        return names
            .SelectMany(name => subject.Rivals(member, name))
            .Concat(
                twins
                    .SelectMany(type => names.SelectMany(name => type.GetMembers(name)))
                    .Where(other => !subject.IsProposed(other))
            )
            .Distinct(SymbolEqualityComparer.Default)
            .OrderBy(other => Math.Abs(Subject.Arguments(other).Count - Subject.Arguments(member).Count));
    }

    static JsonObject Member(ISymbol symbol)
    {
        var seen = new List<ITypeSymbol>();
        var receiver = Subject.ReceiverOf(symbol);
        var returned = (symbol as IMethodSymbol)?.ReturnType
            ?? (symbol as IPropertySymbol)?.Type
            ?? (symbol as IFieldSymbol)?.Type;
        return new()
        {
            ["id"] = Surface.Id(symbol),
            ["name"] = symbol is IMethodSymbol { MethodKind: MethodKind.Constructor }
                ? symbol.ContainingType.Name
                : symbol.Name,
            ["display"] = Display(symbol),
            ["arity"] = (symbol as IMethodSymbol)?.Arity ?? 0,
            ["owner"] = Subject.HomeOf(symbol)?.Name ?? "",
            ["receiver"] = receiver is null ? "" : Key(receiver, seen),
            ["parameters"] = Subject
                .Arguments(symbol)
                .Select(parameter => new JsonObject
                {
                    ["name"] = parameter.Name,
                    ["type"] = Key(parameter.Type, seen),
                    ["optional"] = parameter.IsOptional,
                    ["mode"] = parameter.IsParams
                        ? "params"
                        : parameter.RefKind switch
                        {
                            RefKind.None => "",
                            RefKind.Out => "out",
                            _ => "ref",
                        },
                })
                .ToJson(),
            ["returns"] = returned is null ? "" : Key(returned, seen),
        };
    }

    /// <summary>A type's short name, with type parameters numbered as they turn up, so that signatures can be compared.</summary>
    static string Key(ITypeSymbol type, List<ITypeSymbol> seen)
    {
        if (type is ITypeParameterSymbol && !seen.Contains(type, SymbolEqualityComparer.Default))
            seen.Add(type);
        return type switch
        {
            ITypeParameterSymbol => $"`{seen.FindIndex(other => SymbolEqualityComparer.Default.Equals(other, type))}",
            IArrayTypeSymbol array => $"{Key(array.ElementType, seen)}[{new string(',', array.Rank - 1)}]",
            IPointerTypeSymbol pointer => $"{Key(pointer.PointedAtType, seen)}*",
            INamedTypeSymbol { Arity: > 0 } named =>
                $"{named.Name}<{string.Join(",", named.TypeArguments.Select(argument => Key(argument, seen)))}>",
            _ => type.Name == "" ? type.ToDisplayString() : type.Name,
        };
    }

    static string Kind(ISymbol symbol) =>
        symbol switch
        {
            INamedTypeSymbol { TypeKind: TypeKind.Interface } => "interface",
            INamedTypeSymbol => "type",
            IMethodSymbol { MethodKind: MethodKind.Constructor } => "constructor",
            IMethodSymbol { MethodKind: MethodKind.Ordinary } => "method",
            IPropertySymbol { IsIndexer: false } => "property",
            IEventSymbol => "event",
            IFieldSymbol => symbol.ContainingType.TypeKind == TypeKind.Enum ? "value" : "field",
            _ => "other",
        };
}
