using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Reprobot.Host.Compiler;

/// <summary>The variables and discarded results of the first file's outermost statements, with their types.</summary>
static class Values
{
    public static JsonArray Of(CSharpCompilation compilation)
    {
        var tree = compilation.SyntaxTrees[0];
        var model = compilation.GetSemanticModel(tree);
        var found = new JsonArray();
        foreach (var statement in tree.GetRoot().DescendantNodes().OfType<StatementSyntax>().Where(IsOutermost))
        {
            if (statement is ExpressionStatementSyntax { Expression: var expression })
            {
                if (expression is AssignmentExpressionSyntax { Left: IdentifierNameSyntax target } assignment)
                {
                    if (model.GetSymbolInfo(target).Symbol is ILocalSymbol local)
                        found.Add(Variable(local, statement, model, assignment.Right));
                    else if (target.Identifier.Text == "_")
                        found.Add(Result(assignment.Right, statement, model));
                }
                else if (
                    expression
                    is not (AssignmentExpressionSyntax or PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax)
                )
                {
                    found.Add(Result(expression, statement, model));
                }
            }
            else if (statement is LocalDeclarationStatementSyntax declaration)
            {
                foreach (var variable in declaration.Declaration.Variables)
                    if (
                        variable.Initializer is { Value: var value }
                        && model.GetDeclaredSymbol(variable) is ILocalSymbol local
                    )
                        found.Add(Variable(local, statement, model, value));
            }
            else
            {
                continue;
            }
            foreach (
                var output in statement
                    .DescendantNodes(node => node is not AnonymousFunctionExpressionSyntax)
                    .OfType<SingleVariableDesignationSyntax>()
            )
                if (
                    output.Parent is not PatternSyntax
                    && model.GetDeclaredSymbol(output) is ILocalSymbol local
                    && IsAssigned(local, statement, model)
                )
                    found.Add(Variable(local, statement, model, null));
        }
        return found;
    }

    static bool IsAssigned(ILocalSymbol local, StatementSyntax statement, SemanticModel model) =>
        model.AnalyzeDataFlow(statement) is { Succeeded: true } flow && flow.DefinitelyAssignedOnExit.Contains(local);

    /// <summary>Statements that run once: at the top level or in a method without parameters, and not in a loop or lambda.</summary>
    static bool IsOutermost(StatementSyntax statement)
    {
        if (statement.Parent is not (BlockSyntax or GlobalStatementSyntax))
            return false;
        return statement
            .Ancestors()
            .FirstOrDefault(node =>
                node is not (BlockSyntax or UsingStatementSyntax or TryStatementSyntax or UnsafeStatementSyntax)
            ) switch
        {
            GlobalStatementSyntax => true,
            MethodDeclarationSyntax method => method.Identifier.Text == "Main"
                || (method.ParameterList.Parameters.Count == 0 && IsUncalled(method.Identifier)),
            LocalFunctionStatementSyntax function => function.ParameterList.Parameters.Count == 0
                && IsUncalled(function.Identifier),
            _ => false,
        };
    }

    // Called by nothing but a top-level statement, which is how an added entry point calls it.
    static bool IsUncalled(SyntaxToken method)
    {
        var uses = method
            .SyntaxTree!.GetRoot()
            .DescendantNodes()
            .OfType<SimpleNameSyntax>()
            .Where(name => name.Identifier.Text == method.Text)
            .ToArray();
        return uses is [var use] && use.FirstAncestorOrSelf<StatementSyntax>() is { Parent: GlobalStatementSyntax };
    }

    static JsonNode Variable(
        ILocalSymbol local,
        StatementSyntax statement,
        SemanticModel model,
        ExpressionSyntax? value
    )
    {
        var json = Describe(local.Type, statement);
        json["variable"] = SyntaxFacts.GetKeywordKind(local.Name) == SyntaxKind.None ? local.Name : $"@{local.Name}";
        json["literal"] = value is not null && IsLiteral(value, model);
        return json;
    }

    static JsonNode Result(ExpressionSyntax expression, StatementSyntax statement, SemanticModel model)
    {
        var json = Describe(model.GetTypeInfo(expression).Type, statement);
        json["expression"] = Outline.Span(expression.Span);
        json["literal"] = false;
        return json;
    }

    static bool IsLiteral(ExpressionSyntax value, SemanticModel model) =>
        value
            is LiteralExpressionSyntax
                or ArrayCreationExpressionSyntax
                or ImplicitArrayCreationExpressionSyntax
                or CollectionExpressionSyntax
                or InitializerExpressionSyntax
                or TypeOfExpressionSyntax
        || (
            value is PrefixUnaryExpressionSyntax { Operand: LiteralExpressionSyntax }
            && model.GetConstantValue(value).HasValue
        );

    static JsonObject Describe(ITypeSymbol? type, StatementSyntax statement) =>
        new()
        {
            ["statement"] = Outline.Span(statement.Span),
            ["type"] = Name(type),
            ["element"] = Name(
                type is IArrayTypeSymbol { Rank: 1 } array
                    ? array.ElementType
                    : (type as INamedTypeSymbol)?.TypeArguments.FirstOrDefault()
            ),
        };

    static string Name(ITypeSymbol? type) =>
        type switch
        {
            null => "",
            IArrayTypeSymbol { Rank: 1 } => "array",
            { TypeKind: TypeKind.Enum } => "enum",
            INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable => Name(
                nullable.TypeArguments[0]
            ),
            _ => $"{type.ContainingNamespace}.{type.Name}",
        };
}
