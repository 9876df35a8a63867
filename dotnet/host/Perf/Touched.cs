using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Perf;

/// <summary>The members of other assemblies that a benchmark's code uses.</summary>
static class Touched
{
    /// <summary>`methods` narrows the benchmark methods by name. In wrapped code, what `TimedCode.Offer` is given is measured.</summary>
    [Operation("touched")]
    static JsonNode Describe(JsonElement request)
    {
        var compilation = Build.Create(request);
        var wanted = request.Texts("methods");
        var nodes = compilation
            .SyntaxTrees.SelectMany(tree =>
                tree.GetRoot()
                    .DescendantNodes(node => node is not ClassDeclarationSyntax { Identifier.Text: "TimedCode" })
            )
            .ToArray();
        var marked = nodes
            .OfType<MethodDeclarationSyntax>()
            .ToLookup(method =>
                method
                    .AttributeLists.SelectMany(list => list.Attributes)
                    .Any(one => Outline.LastName(one.Name) is "Benchmark" or "BenchmarkAttribute")
            );
        var benchmarks = marked[true].Where(method => wanted.Contains(method.Identifier.ValueText)).ToArray()
            is { Length: > 0 } some
            ? some
            : marked[true];
        var offered = nodes
            .OfType<InvocationExpressionSyntax>()
            .Where(call => call.Expression.ToString() == "TimedCode.Offer")
            .Select(call => call.ArgumentList.Arguments[^1])
            .ToArray();
        var found = new Dictionary<(string Assembly, string Type, string Member), bool>();
        Walk(compilation, offered.Length > 0 ? offered : benchmarks, true, found);
        Walk(
            compilation,
            nodes
                .Where(node => node is GlobalStatementSyntax or FieldDeclarationSyntax or ConstructorDeclarationSyntax)
                .Concat(marked[false]),
            false,
            found
        );
        return found
            .Select(entry =>
                (JsonNode)
                    new JsonObject
                    {
                        ["assembly"] = entry.Key.Assembly,
                        ["type"] = entry.Key.Type,
                        ["member"] = entry.Key.Member,
                        ["measured"] = entry.Value,
                    }
            )
            .ToJson();
    }

    static void Walk(
        Compilation compilation,
        IEnumerable<SyntaxNode> roots,
        bool measured,
        Dictionary<(string, string, string), bool> found
    )
    {
        var queue = new Queue<SyntaxNode>(roots);
        var seen = new HashSet<SyntaxNode>(queue);
        while (queue.TryDequeue(out var code))
        {
            var model = compilation.GetSemanticModel(code.SyntaxTree);
            foreach (
                var symbol in code.DescendantNodes(node => node is not AttributeListSyntax)
                    .SelectMany(node => Used(node, model))
            )
            {
                if (
                    symbol
                    is not (
                        (
                            IMethodSymbol
                            {
                                MethodKind: not (MethodKind.BuiltinOperator or MethodKind.AnonymousFunction)
                            }
                            or IPropertySymbol
                            or IFieldSymbol
                        )
                        and { ContainingType: { IsAnonymousType: false, Name: not "TimedCode" } type }
                    )
                )
                    continue;
                foreach (
                    var declared in symbol
                        .OriginalDefinition.DeclaringSyntaxReferences.Where(_ => symbol is not IFieldSymbol)
                        .Select(one => one.GetSyntax())
                )
                    if (seen.Add(declared))
                        queue.Enqueue(declared);
                if (
                    type.DeclaringSyntaxReferences.IsEmpty
                    && type.ContainingAssembly is { } assembly
                    && !assembly.Name.StartsWith("BenchmarkDotNet")
                    && type.TypeKind != TypeKind.Delegate
                )
                    found.TryAdd((assembly.Name, type.ToDisplayString(Plain), symbol.Name), measured);
            }
        }
    }

    static IEnumerable<ISymbol?> Used(SyntaxNode node, SemanticModel model)
    {
        if (node is CommonForEachStatementSyntax loop)
            return [model.GetForEachStatementInfo(loop).GetEnumeratorMethod];
        if (node is not ExpressionSyntax)
            return [];
        var info = model.GetSymbolInfo(node);
        return [info.Symbol ?? info.CandidateSymbols.FirstOrDefault()];
    }

    static readonly SymbolDisplayFormat Plain = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypesAndNamespaces
    );
}
