using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Perf;

/// <summary>The statement lists of the first file, with what each statement does with clocks, variables and results.</summary>
static class Timing
{
    [Operation("timing")]
    static JsonNode Describe(JsonElement request)
    {
        var compilation = Build.Create(request);
        var root = compilation.SyntaxTrees[0].GetCompilationUnitRoot();
        var model = compilation.GetSemanticModel(root.SyntaxTree);
        var main = compilation.GetEntryPoint(default)?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        var top = root.Members.OfType<GlobalStatementSyntax>().Select(global => global.Statement).ToArray();
        var lists = root.DescendantNodes()
            .OfType<BlockSyntax>()
            .Select(block => (Owner: block.Parent!, Statements: block.Statements.ToArray()))
            .Prepend((Owner: root, Statements: top));
        return lists
            .Where(list => list.Statements.Length > 0)
            .Select(list =>
                (JsonNode)
                    new JsonObject
                    {
                        ["main"] = list.Owner == main,
                        ["callers"] = Callers(list.Owner, model),
                        ["statements"] = list
                            .Statements.Where(statement => statement is not LocalFunctionStatementSyntax)
                            .Select(statement => Statement(statement, model))
                            .ToJson(),
                    }
            )
            .ToJson();
    }

    static int Callers(SyntaxNode owner, SemanticModel model)
    {
        var method = owner
            .AncestorsAndSelf()
            .FirstOrDefault(node => node is MethodDeclarationSyntax or LocalFunctionStatementSyntax);
        if (method is null || model.GetDeclaredSymbol(method) is not { } symbol)
            return 1;
        return owner
                .SyntaxTree.GetRoot()
                .DescendantNodes()
                .OfType<SimpleNameSyntax>()
                .Count(name =>
                    name.Identifier.ValueText == symbol.Name
                    && SymbolEqualityComparer.Default.Equals(
                        model.GetSymbolInfo(name).Symbol?.OriginalDefinition,
                        symbol
                    )
                )
                is > 0
                    and var count
                ? count
            : symbol.Name == "Main" ? 1
            : 0;
    }

    static JsonNode Statement(StatementSyntax statement, SemanticModel model)
    {
        // Lambdas and local functions are skipped, because their bodies run where they are called.
        var nodes = statement
            .DescendantNodesAndSelf(node =>
                node is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax)
            )
            .ToArray();
        var locals = statement
            .DescendantNodes()
            .OfType<IdentifierNameSyntax>()
            .Select(name => model.GetSymbolInfo(name).Symbol)
            .OfType<ILocalSymbol>();
        var json = Outline.Span(statement.Span);
        json["compound"] =
            statement is not (ExpressionStatementSyntax or LocalDeclarationStatementSyntax or ReturnStatementSyntax);
        json["returns"] = statement is ReturnStatementSyntax;
        json["clock"] = nodes
            .OfType<SimpleNameSyntax>()
            .Select(name => model.GetSymbolInfo(name).Symbol)
            .Where(IsOfClock)
            .Select(symbol => symbol!.Name)
            .ToJson();
        json["awaits"] = nodes.Any(node => node.ChildTokens().Any(token => token.IsKind(SyntaxKind.AwaitKeyword)));
        json["uses"] = locals
            .Where(local => !IsWithin(local, statement))
            .Select(local => local.Name)
            .Distinct()
            .ToJson();
        json["declares"] = (
            (statement as LocalDeclarationStatementSyntax)?.Declaration.Variables.Select(variable =>
                Variable(variable, model)
            )
            ?? []
        ).ToJson();
        json["calls"] = statement
            .DescendantNodes()
            .OfType<InvocationExpressionSyntax>()
            .Select(call => Call(call, model))
            .ToJson();
        json["discards"] = nodes
            .OfType<ExpressionStatementSyntax>()
            .Select(one => one.Expression)
            .Select(expression =>
                expression is AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "_" } } discard
                    ? (expression, Value: discard.Right)
                    : (expression, Value: expression)
            )
            .Where(found =>
                found.Value
                    is not (AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax)
                && CanBeKept(model.GetTypeInfo(found.Value).Type)
            )
            .Select(found =>
                (JsonNode)
                    new JsonObject
                    {
                        ["whole"] = Outline.Span(found.expression.Span),
                        ["value"] = Outline.Span(found.Value.Span),
                    }
            )
            .ToJson();
        if (Loop(statement, model) is { } loop)
            json["loop"] = loop;
        return json;
    }

    static JsonNode? Loop(StatementSyntax statement, SemanticModel model)
    {
        var (body, condition) = statement switch
        {
            ForStatementSyntax loop => (loop.Statement, loop.Condition),
            WhileStatementSyntax loop => (loop.Statement, loop.Condition),
            DoStatementSyntax loop => (loop.Statement, loop.Condition),
            CommonForEachStatementSyntax loop => (loop.Statement, (ExpressionSyntax?)null),
            _ => (null, null),
        };
        if (body is null)
            return null;
        var inside = model.AnalyzeDataFlow(body);
        var head = statement
            .ChildNodes()
            .Where(node => node != body)
            .SelectMany(node => node.DescendantNodesAndSelf())
            .ToArray();
        var steering = head.OfType<IdentifierNameSyntax>()
            .Select(name => model.GetSymbolInfo(name).Symbol)
            .OfType<ILocalSymbol>();
        return new JsonObject
        {
            ["body"] = (body is BlockSyntax block ? block.Statements.ToArray() : [body])
                .Select(one => Statement(one, model))
                .ToJson(),
            // Whether the loop only repeats the same work: its header only counts, and its body neither reads the
            // counter nor exits early.
            ["repeats"] =
                statement is not CommonForEachStatementSyntax
                && condition is BinaryExpressionSyntax or null or LiteralExpressionSyntax
                && !head.Any(node => node is InvocationExpressionSyntax)
                && inside is { Succeeded: true }
                && !steering.Any(local => inside.ReadInside.Contains(local) || inside.WrittenInside.Contains(local))
                && model.AnalyzeControlFlow(body) is { ExitPoints.Length: 0 },
        };
    }

    static JsonNode Variable(VariableDeclaratorSyntax variable, SemanticModel model)
    {
        var local = model.GetDeclaredSymbol(variable) as ILocalSymbol;
        return new JsonObject
        {
            ["name"] = variable.Identifier.ValueText,
            ["constant"] = variable.Initializer is null || model.GetConstantValue(variable.Initializer.Value).HasValue,
            ["keepable"] = variable.Initializer is not null && CanBeKept(local?.Type),
            ["capturable"] = local is { IsRef: false, Type.IsRefLikeType: false },
        };
    }

    static JsonNode Call(InvocationExpressionSyntax call, SemanticModel model)
    {
        var method = model.GetSymbolInfo(call).Symbol as IMethodSymbol;
        var receiver = (call.Expression as MemberAccessExpressionSyntax)?.Expression;
        var values = call
            .ArgumentList.Arguments.Select(argument => argument.Expression)
            .Prepend(method?.ReducedFrom is null ? null : receiver)
            .OfType<ExpressionSyntax>();
        var json = Outline.Span(call.Span);
        json["name"] = method?.Name ?? "";
        json["type"] = method?.ContainingType.Name ?? "";
        json["statement"] = call.Parent is ExpressionStatementSyntax;
        // The place where the call's variable is declared. For a field, that is outside every statement.
        var subject = method is { IsStatic: true }
            ? call.ArgumentList.Arguments.FirstOrDefault()?.Expression
            : receiver;
        var symbol =
            subject is null || model.GetTypeInfo(subject).Type is not { SpecialType: SpecialType.None }
                ? null
                : model.GetSymbolInfo(subject).Symbol;
        if (symbol is ILocalSymbol or IFieldSymbol or IParameterSymbol)
            json["subject"] = symbol.Locations.FirstOrDefault()?.SourceSpan.Start ?? 0;
        // The parts of the arguments that compute something, written so that they can be passed to another method.
        json["computed"] = values
            .SelectMany(value =>
                value is InterpolatedStringExpressionSyntax text
                    ? text.Contents.OfType<InterpolationSyntax>().Select(hole => hole.Expression)
                    : [value]
            )
            .Where(value =>
                value
                    .DescendantNodesAndSelf()
                    .Any(node => node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax)
                && CanBeKept(model.GetTypeInfo(value).Type)
            )
            .Select(value => (JsonNode)Outline.Span(value.Span))
            .ToJson();
        return json;
    }

    static bool IsWithin(ISymbol symbol, SyntaxNode node) =>
        symbol.Locations.Any(location => node.Span.Contains(location.SourceSpan));

    static bool CanBeKept(ITypeSymbol? type) =>
        type
            is {
                SpecialType: not SpecialType.System_Void,
                IsRefLikeType: false,
                TypeKind: not (TypeKind.Error or TypeKind.Pointer or TypeKind.FunctionPointer)
            };

    static bool IsOfClock(ISymbol? symbol) =>
        (symbol?.ContainingType?.Name, symbol?.Name) switch
        {
            ("Stopwatch", not ("Frequency" or "IsHighResolution")) => true,
            ("DateTime" or "DateTimeOffset", "Now" or "UtcNow") or ("Environment", "TickCount" or "TickCount64") =>
                true,
            _ => false,
        };
}
