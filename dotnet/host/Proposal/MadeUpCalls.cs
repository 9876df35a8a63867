using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Reprobot.Host.Proposal;

/// <summary>Writes calls of the existing methods that share a proposed method's name, as their callers might have.</summary>
sealed class MadeUpCalls(Subject subject)
{
    const int MostCalls = 600;
    const int MostRivals = 8;

    readonly Samples samples = new(subject.After, SpecialType.System_Int32);

    /// <summary>`Shown` is the call for a reader, with its variables. `Form` is plain, null or statement-lambda.</summary>
    public sealed record Call(string Code, string Shown, string Variables, string Form, string Usings);

    public List<Call> All()
    {
        var methods = subject
            .Added.OfType<IMethodSymbol>()
            .Where(method => method.MethodKind is MethodKind.Ordinary or MethodKind.Constructor && !method.IsOverride);
        var perMethod = methods.Select(method => Of(method).Select((call, rank) => (call, rank)));
        // Calls are taken from each method in turn, so that the last members of a long proposal get some before the
        // limit.
        return
        [
            .. perMethod
                .Take(MostCalls)
                .SelectMany(calls => calls.Take(MostCalls))
                .OrderBy(item => item.rank)
                .Select(item => item.call)
                .DistinctBy(call => call.Code)
                .Take(MostCalls),
        ];
    }

    public static SyntaxTree Tree(List<Call> calls) =>
        CSharpSyntaxTree.ParseText(
            string.Concat(
                calls.Select(
                    (call, index) =>
                        $"namespace MadeUp{index} {{ {call.Usings} unsafe class Caller {{ {call.Code} }} }}\n"
                )
            ),
            Block.Options
        );

    IEnumerable<Call> Of(IMethodSymbol proposed)
    {
        var added = (IMethodSymbol)samples.Close(proposed);
        var own = Subject.Arguments(added);
        var rivals = subject
            .Rivals(proposed, proposed.Name)
            .OfType<IMethodSymbol>()
            .Where(rival => rival.DeclaredAccessibility == Accessibility.Public)
            .OrderBy(rival => Math.Abs(Subject.Arguments(rival).Count - own.Count))
            .ThenByDescending(rival => Likeness(rival, proposed))
            .Take(MostRivals);
        foreach (var rival in rivals.Select(rival => (IMethodSymbol)samples.Close(rival)))
        {
            var usings = string.Concat(
                new[] { added, rival }
                    .Select(method => method.ContainingNamespace)
                    .Where(space => !space.IsGlobalNamespace)
                    .Select(space => $"using {space};")
                    .Distinct()
            );
            var theirs = Subject.Arguments(rival);
            List<IParameterSymbol>[] lists =
            [
                theirs,
                [.. theirs.Where(parameter => !parameter.IsOptional && !parameter.IsParams)],
                own,
            ];
            foreach (
                var receiver in new[] { Subject.ReceiverOf(added), Subject.ReceiverOf(rival) }.Distinct<ITypeSymbol?>(
                    SymbolEqualityComparer.Default
                )
            )
            foreach (var parameters in lists)
            foreach (var (form, odd) in Forms(parameters))
            {
                var (code, variables) = Write(rival, added, receiver, parameters, form, odd, Samples.Full);
                var (shown, named) = Write(rival, added, receiver, parameters, form, odd, Samples.Brief);
                yield return new($"void M({variables}) {{ {code}; }}", shown, named, form, usings);
            }
        }
    }

    static int Likeness(IMethodSymbol one, IMethodSymbol other) =>
        Subject
            .Arguments(one)
            .Zip(Subject.Arguments(other))
            .Count(pair => pair.First.Name == pair.Second.Name || pair.First.Type.Name == pair.Second.Type.Name);

    static IEnumerable<(string Form, IParameterSymbol? Odd)> Forms(List<IParameterSymbol> parameters)
    {
        yield return ("plain", null);
        if (parameters.Find(parameter => Samples.Invoke(parameter.Type) is not null) is { } lambda)
            yield return ("statement-lambda", lambda);
        foreach (
            var parameter in parameters.Where(parameter =>
                parameter
                    is {
                        RefKind: RefKind.None,
                        NullableAnnotation: NullableAnnotation.Annotated,
                        Type.IsReferenceType: true
                    }
            )
        )
            yield return ("null", parameter);
    }

    static (string Call, string Variables) Write(
        IMethodSymbol rival,
        IMethodSymbol added,
        ITypeSymbol? receiver,
        List<IParameterSymbol> parameters,
        string form,
        IParameterSymbol? odd,
        Func<ITypeSymbol, string> name
    )
    {
        var variables = new List<string>();
        var self = parameters.Exists(parameter => parameter.Name == "source") ? "instance" : "source";
        if (receiver is not null)
            variables.Add($"{name(receiver)} {self}");
        var arguments = string.Join(", ", parameters.Select(Argument).ToList());
        var home = name(Subject.HomeOf(added) ?? rival.ContainingType);
        var inferred = rival.OriginalDefinition.TypeParameters.All(parameter =>
            rival.OriginalDefinition.Parameters.Any(other => Mentions(other.Type, parameter))
        );
        var typeArguments = inferred ? "" : $"<{string.Join(", ", rival.TypeArguments.Select(name))}>";
        var callee =
            rival.MethodKind == MethodKind.Constructor
                ? $"new {home}"
                : $"{(receiver is null ? home : self)}.{Samples.Identifier(rival)}{typeArguments}";
        return ($"{callee}({arguments})", string.Join(", ", variables));

        string Argument(IParameterSymbol parameter)
        {
            var isOdd = SymbolEqualityComparer.Default.Equals(parameter, odd);
            if (isOdd && form == "null")
                return "null";
            if (
                Samples.Invoke(parameter.Type) is { } invoke
                && invoke.Parameters.All(other => other.RefKind == RefKind.None)
            )
            {
                var value = invoke.ReturnsVoid ? "" : Samples.Literal(invoke.ReturnType, name);
                return Samples.Lambda(
                    invoke,
                    invoke.ReturnsVoid ? "{ }"
                        : isOdd ? $"{{ return {value}; }}"
                        : value
                );
            }
            variables.Add($"{name(parameter.Type)} {Samples.Identifier(parameter)}");
            return parameter.RefKind switch
                {
                    RefKind.Out => "out ",
                    RefKind.Ref => "ref ",
                    RefKind.RefReadOnlyParameter => "in ",
                    _ => "",
                } + Samples.Identifier(parameter);
        }
    }

    static bool Mentions(ITypeSymbol type, ITypeParameterSymbol parameter) =>
        SymbolEqualityComparer.Default.Equals(type, parameter)
        || (type is IArrayTypeSymbol array && Mentions(array.ElementType, parameter))
        || (type is INamedTypeSymbol named && named.TypeArguments.Any(argument => Mentions(argument, parameter)));
}
