using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Binds the same calls before and after a proposal, and lists those that compiled and now mean something else or nothing.</summary>
static class Rebinding
{
    public static JsonObject Of(Subject subject, List<SyntaxTree> usage, List<SyntaxTree> tests)
    {
        var madeUp = new MadeUpCalls(subject).All();
        var madeUpTree = MadeUpCalls.Tree(madeUp);
        var names = subject.Added.Select(symbol => symbol.Name).ToHashSet();
        var changes = new JsonArray();
        var bound = 0;
        foreach (var (origin, trees) in new[] { ("usage", usage), ("tests", tests), ("made-up", [madeUpTree]) })
        {
            var (before, after) = (subject.Before.AddSyntaxTrees(trees), subject.After.AddSyntaxTrees(trees));
            foreach (var tree in trees)
            {
                var calls = tree.GetRoot().DescendantNodes().Where(node => names.Contains(NameOf(node))).ToList();
                if (calls.Count == 0)
                    continue;
                var (then, now) = (before.GetSemanticModel(tree), after.GetSemanticModel(tree));
                foreach (var call in calls)
                {
                    if (then.GetSymbolInfo(call).Symbol is not { } was || HasUnknownArgument(then, call))
                        continue;
                    // Any two arguments fit `object.Equals`, and nobody calls that through another type's name.
                    if (
                        tree == madeUpTree
                        && was is { IsStatic: true, ContainingType.SpecialType: SpecialType.System_Object }
                    )
                        continue;
                    bound++;
                    if (Change(call, was, then, now, subject) is not { } change)
                        continue;
                    var line = tree.GetLineSpan(call.Span).StartLinePosition.Line;
                    var made = tree == madeUpTree ? madeUp[line] : null;
                    change["origin"] = origin;
                    change["call"] = made?.Shown ?? call.ToString();
                    change["variables"] = made?.Variables ?? "";
                    change["form"] = made?.Form ?? "plain";
                    change["place"] = origin == "tests" ? $"{tree.FilePath}:{line + 1}" : "";
                    changes.Add(change);
                }
            }
        }
        return new() { ["bound"] = bound, ["changes"] = changes };
    }

    static string NameOf(SyntaxNode node) =>
        node switch
        {
            InvocationExpressionSyntax call => Outline.LastName(call.Expression),
            BaseObjectCreationExpressionSyntax => WellKnownMemberNames.InstanceConstructorName,
            _ => "",
        };

    static bool HasUnknownArgument(SemanticModel model, SyntaxNode call) =>
        call.ChildNodes()
            .OfType<ArgumentListSyntax>()
            .SelectMany(list => list.Arguments)
            .Any(argument => model.GetTypeInfo(argument.Expression).Type?.TypeKind == TypeKind.Error);

    static JsonObject? Change(SyntaxNode call, ISymbol was, SemanticModel then, SemanticModel now, Subject subject)
    {
        var targets = Examples.Targets(now, call).Where(subject.IsAdded).ToList();
        if (targets.Count == 0 || ErrorIn(then, call) is not null)
            return null;
        var error = ErrorIn(now, call);
        var said = error?.GetMessage(CultureInfo.InvariantCulture) ?? "";
        var added = targets.Find(target =>
            said.Contains(Subject.Definition(target).ToDisplayString(SymbolDisplayFormat.CSharpErrorMessageFormat))
        )
            ?? targets.MinBy(target =>
                Math.Abs(
                    Subject.Arguments(Subject.Definition(target)).Count
                        - Subject.Arguments(Subject.Definition(was)).Count
                )
            )!;
        if (
            error is null
            && (
                now.GetSymbolInfo(call).Symbol is null
                || Subject.IdOf(added) == Subject.IdOf(was)
                || OnlyGainedOptional(was, added)
            )
        )
            return null;
        return new()
        {
            ["member"] = Facts.Display(added),
            ["was"] = Facts.Display(was),
            ["sameType"] =
                Subject.IdOf(Subject.Definition(added).ContainingType)
                == Subject.IdOf(Subject.Definition(was).ContainingType),
            ["error"] = error is null ? null : new JsonObject { ["id"] = error.Id, ["message"] = said },
        };
    }

    /// <summary>
    /// Whether the method only gained optional parameters. Calls then keep their meaning, and the loss of the old
    /// method is reported as a binary break.
    /// </summary>
    static bool OnlyGainedOptional(ISymbol was, ISymbol added)
    {
        var (before, after) = (Subject.Definition(was), Subject.Definition(added));
        var (old, now) = (Subject.Arguments(before), Subject.Arguments(after));
        return Subject.IdOf(before.ContainingType) == Subject.IdOf(after.ContainingType)
            && now.Count > old.Count
            && old.Zip(now).All(pair => pair.First.Type.ToDisplayString() == pair.Second.Type.ToDisplayString())
            && now.Skip(old.Count).All(parameter => parameter.IsOptional);
    }

    static Diagnostic? ErrorIn(SemanticModel model, SyntaxNode call) =>
        model
            .GetMethodBodyDiagnostics(call.Span)
            .FirstOrDefault(diagnostic =>
                diagnostic.DefaultSeverity == DiagnosticSeverity.Error
                && call.Span.Contains(diagnostic.Location.SourceSpan)
            );
}
