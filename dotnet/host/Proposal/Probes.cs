using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Writes calls of a library's members with nulls and boundary values, one odd argument at a time.</summary>
sealed class Probes(Compilation library, Func<ITypeSymbol, string> name)
{
    const int Deepest = 3;

    [Operation("proposal-probes")]
    static JsonNode Run(JsonElement request)
    {
        var library = Built.Side(request, "after");
        var samples = new Samples(library, SpecialType.System_String);
        var (full, brief) = (new Probes(library, Samples.Full), new Probes(library, Samples.Brief));
        return Built
            .Api(library)
            .Where(member =>
                member
                    is IMethodSymbol { MethodKind: MethodKind.Ordinary or MethodKind.Constructor }
                        or IPropertySymbol { GetMethod: not null }
            )
            .Where(member =>
                member.DeclaredAccessibility == Accessibility.Public
                && !member.IsAbstract
                && !(member is IMethodSymbol { MethodKind: MethodKind.Constructor } && member.ContainingType.IsAbstract)
            )
            .Select(member =>
            {
                var closed = samples.Close(member);
                var result = closed is IMethodSymbol { MethodKind: MethodKind.Constructor }
                    ? closed.ContainingType
                    : (closed as IMethodSymbol)?.ReturnType ?? ((IPropertySymbol)closed).Type;
                return new JsonObject
                {
                    ["id"] = Api.Surface.Id(member),
                    ["member"] = Facts.Display(member),
                    ["namespace"] = member.ContainingNamespace.IsGlobalNamespace
                        ? ""
                        : member.ContainingNamespace.ToDisplayString(),
                    ["result"] =
                        result.SpecialType == SpecialType.System_Void ? "none"
                        : result.IsRefLikeType ? "ref-struct"
                        : "value",
                    ["calls"] = full.Calls(closed)
                        .Zip(brief.Calls(closed), (code, shown) =>
                            new JsonObject { ["code"] = code, ["shown"] = shown }
                        )
                        .ToJson(),
                };
            })
            .ToJson();
    }

    IEnumerable<string> Calls(ISymbol member)
    {
        var receiver = Subject.ReceiverOf(member);
        var isExtension = member is IMethodSymbol { IsExtensionMethod: true } || member.ContainingType.IsExtension;
        var parameters = Subject.Arguments(member);
        var receivers = receiver is null
            ? [name(Subject.HomeOf(member) ?? member.ContainingType)]
            : Values(receiver, 0).Take(isExtension ? 9 : 1).Select(value => Typed(value, receiver)).ToList();
        var values = parameters.Select(parameter => Arguments(parameter, 0)).ToList();
        if (receivers.Count == 0 || values.Exists(list => list.Count == 0))
            yield break;
        var usual = values.Select(list => list[0]).ToList();
        foreach (var other in receivers)
            yield return Call(member, other, usual);
        for (var index = 0; index < values.Count; index++)
            foreach (var odd in values[index].Skip(1))
                yield return Call(member, receivers[0], usual.Select((value, at) => at == index ? odd : value));
    }

    string Call(ISymbol member, string receiver, IEnumerable<string> arguments) =>
        member switch
        {
            IMethodSymbol { MethodKind: MethodKind.Constructor } => $"new {receiver}({string.Join(", ", arguments)})",
            IMethodSymbol method =>
                $"{receiver}.{Samples.Identifier(method)}{TypeArguments(method)}({string.Join(", ", arguments)})",
            IPropertySymbol { IsIndexer: true } => $"{receiver}[{string.Join(", ", arguments)}]",
            _ => $"{receiver}.{Samples.Identifier(member)}",
        };

    string TypeArguments(IMethodSymbol method) =>
        method.Arity == 0
            ? ""
            : $"<{string.Join(", ", (method.ContainingType.IsExtension ? method.ContainingType.TypeArguments : []).Concat(method.TypeArguments).Select(name))}>";

    List<string> Arguments(IParameterSymbol parameter, int depth) =>
        parameter.RefKind switch
        {
            RefKind.Out => ["out _"],
            RefKind.Ref =>
            [
                .. Values(parameter.Type, depth).Select(value => $"ref new {name(parameter.Type)}[] {{ {value} }}[0]"),
            ],
            _ =>
            [
                .. Values(parameter.Type, depth)
                    .Select(value => value == "null" ? $"({name(parameter.Type)})null" : value),
            ],
        };

    // A receiver must have the very type that the member extends.
    string Typed(string value, ITypeSymbol type) =>
        value.StartsWith($"new {name(type)}(") || value.StartsWith($"{name(type)}.") || value.StartsWith('"')
            ? value
            : $"(({name(type)})({value}))";

    /// <summary>
    /// A typical value of a type, then its nulls and boundary values. Empty if no typical value can be made.
    /// </summary>
    List<string> Values(ITypeSymbol type, int depth)
    {
        if (
            type is INamedTypeSymbol
            {
                OriginalDefinition.SpecialType: SpecialType.System_Nullable_T,
                TypeArguments: [var inner]
            }
        )
            return [.. Values(inner, depth), "null"];
        var values = Plain(type, depth).ToList();
        return values.Count > 0 && type.IsReferenceType ? [.. values, "null"] : values;
    }

    IEnumerable<string> Plain(ITypeSymbol type, int depth)
    {
        var text = name(type);
        var element = (type as IArrayTypeSymbol)?.ElementType
            ?? (type is INamedTypeSymbol { TypeArguments: [var one] } generic && IsSequence(generic) ? one : null);
        if (element is not null && depth < Deepest)
        {
            var wrap = (string array) =>
                type.Name == "IQueryable" ? $"{array}.AsQueryable()"
                : type.Name is "List" or "HashSet" ? $"new {text}({array})"
                : array;
            var items = element.SpecialType switch
            {
                SpecialType.System_String => "\"a\", \"b\"",
                SpecialType.System_Int32 => "1, 2",
                _ => Values(element, depth + 1).FirstOrDefault(),
            };
            return [wrap($"new {name(element)}[] {{ {items} }}"), wrap($"new {name(element)}[0]")];
        }
        if (Samples.Invoke(type) is { } invoke)
            return [Samples.Lambda(invoke, invoke.ReturnsVoid ? "{ }" : Samples.Literal(invoke.ReturnType, name))];
        if (type.TypeKind == TypeKind.Enum)
            return [$"default({text})", $"unchecked(({text})(-1))"];
        return type.SpecialType switch
        {
            SpecialType.System_String or SpecialType.System_Object => ["\"a\"", "\"\""],
            SpecialType.System_Boolean => ["true", "false"],
            SpecialType.System_Char => ["'a'", "'\\0'", "char.MaxValue"],
            SpecialType.System_Int32 => ["1", "0", "-1", "int.MinValue", "int.MaxValue"],
            SpecialType.System_Byte
            or SpecialType.System_UInt16
            or SpecialType.System_UInt32
            or SpecialType.System_UInt64 => [$"({text})1", $"({text})0", $"{text}.MaxValue"],
            SpecialType.System_SByte
            or SpecialType.System_Int16
            or SpecialType.System_Int64
            or SpecialType.System_Decimal =>
            [
                $"({text})1",
                $"({text})0",
                $"({text})(-1)",
                $"{text}.MinValue",
                $"{text}.MaxValue",
            ],
            SpecialType.System_Single or SpecialType.System_Double =>
            [
                $"({text})1",
                $"({text})0",
                $"({text})(-1)",
                $"{text}.NaN",
                $"{text}.PositiveInfinity",
                $"{text}.MaxValue",
            ],
            _ => type.Name switch
            {
                "TimeSpan" => [$"{text}.FromMilliseconds(1)", $"{text}.Zero", $"{text}.MinValue"],
                "DateTime" or "DateTimeOffset" or "DateOnly" =>
                [
                    $"{text}.Parse(\"2000-01-02\")",
                    $"{text}.MinValue",
                    $"{text}.MaxValue",
                ],
                "CancellationToken" => [$"{text}.None", $"new {text}(true)"],
                "Stream" => ["new System.IO.MemoryStream()", $"{text}.Null"],
                "Type" => ["typeof(string)"],
                "IFormatProvider" => ["System.Globalization.CultureInfo.InvariantCulture"],
                "IEqualityComparer" or "IComparer" when type is INamedTypeSymbol { TypeArguments: [var compared] } =>
                [
                    $"{type.Name[1..]}<{name(compared)}>.Default",
                ],
                _ => Made(type, depth),
            },
        };
    }

    static bool IsSequence(INamedTypeSymbol type) =>
        type.Name
            is "IEnumerable"
                or "ICollection"
                or "IList"
                or "IReadOnlyCollection"
                or "IReadOnlyList"
                or "IQueryable"
                or "List"
                or "HashSet"
                or "Span"
                or "ReadOnlySpan"
                or "Memory"
                or "ReadOnlyMemory";

    /// <summary>Creates an instance with the simplest constructor or factory whose arguments can be made.</summary>
    IEnumerable<string> Made(ITypeSymbol type, int depth)
    {
        if (
            type is INamedTypeSymbol { TypeKind: TypeKind.Interface, Arity: 0 }
            && library
                .GetTypesByMetadataName($"{type.ContainingNamespace}.{type.Name[1..]}")
                .FirstOrDefault(other => other.AllInterfaces.Contains(type, SymbolEqualityComparer.Default))
                is { } usual
        )
            type = usual;
        var makers = type.GetMembers()
            .Where(member =>
                depth < Deepest
                && member.DeclaredAccessibility == Accessibility.Public
                && member switch
                {
                    IMethodSymbol { MethodKind: MethodKind.Constructor } => !type.IsAbstract
                        && !(type.IsValueType && member.IsImplicitlyDeclared),
                    IMethodSymbol { MethodKind: MethodKind.Ordinary, IsStatic: true, Arity: 0 } method =>
                        SymbolEqualityComparer.Default.Equals(method.ReturnType, type),
                    _ => member is IPropertySymbol { IsStatic: true } property
                        && SymbolEqualityComparer.Default.Equals(property.Type, type),
                }
            );
        var made = makers
            .OrderBy(maker => maker.IsStatic)
            .ThenBy(maker => Subject.Arguments(maker).Count)
            .Take(4)
            .Select(maker =>
                (
                    maker,
                    Arguments: Subject
                        .Arguments(maker)
                        .Select(parameter => Arguments(parameter, depth + 1).FirstOrDefault())
                        .ToList()
                )
            )
            .Where(item => !item.Arguments.Contains(null))
            .Select(item => Call(item.maker, name(type), item.Arguments!))
            .Take(1);
        return type.IsValueType ? made.Append($"default({name(type)})") : made;
    }
}
