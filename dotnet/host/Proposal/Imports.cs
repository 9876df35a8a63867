using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Works out the usings that a block leaves out. `own` are the namespaces of the proposal, and `declared` the names of its new types.</summary>
sealed class Imports(string[] references, IReadOnlyCollection<string> own, IReadOnlySet<string> declared)
{
    static readonly string[] Common =
    [
        "System",
        "System.Collections.Generic",
        "System.Linq",
        "System.IO",
        "System.Threading.Tasks",
        "System.Threading",
        "System.Net.Http",
        "System.Text",
        "System.Diagnostics",
        "System.Numerics",
        "System.Reflection",
        "System.Runtime.CompilerServices",
        "System.Runtime.InteropServices",
    ];

    /// <summary>The namespaces to import beside the block's own usings.</summary>
    public List<string> Missing(SyntaxNode root)
    {
        var written = Written(root).Select(directive => directive.NamespaceOrType.ToString()).ToList();
        var visible = new HashSet<string>(written.Concat(own));
        var names = root.DescendantNodes(node => node is not UsingDirectiveSyntax).OfType<SimpleNameSyntax>().ToList();
        var choices = names
            .Where(name => !IsQualified(name) && !declared.Contains(name.Identifier.ValueText))
            .Select(Homes)
            .Where(homes => homes.Length > 0)
            .ToList();
        var wanted = new List<string>(own);
        foreach (var homes in choices.OrderBy(homes => homes.Length))
        {
            var best = homes.FirstOrDefault(visible.Contains)
                ?? homes.MaxBy(home => Rank(home) + Math.Min(4, choices.Count(other => other.Contains(home))))!;
            visible.Add(best);
            wanted.Add(best);
        }
        foreach (
            var name in names
                .Where(name => IsQualified(name) && name.Parent?.Parent is InvocationExpressionSyntax)
                .Select(name => name.Identifier.ValueText)
                .Distinct()
        )
        {
            var homes = NameIndex.Namespaces(references, name, "extension", 0);
            wanted.AddRange(
                homes.Where(home =>
                    Common.Take(5).Contains(home)
                    || home.StartsWith("Microsoft.Extensions.")
                    || (homes.Length == 1 && Rank(home) > 2)
                )
            );
        }
        if (root.DescendantNodes().Any(node => node is QueryExpressionSyntax))
            wanted.Add("System.Linq");
        return [.. wanted.Except(written).Order(StringComparer.Ordinal)];
    }

    public SyntaxList<UsingDirectiveSyntax> For(SyntaxNode root) =>
        [
            .. Written(root)
                .Where(directive => !directive.ContainsDiagnostics)
                .Select(directive => directive.WithGlobalKeyword(default)),
            .. Missing(root).Select(space => SyntaxFactory.UsingDirective(SyntaxFactory.ParseName(space))),
        ];

    public static IEnumerable<UsingDirectiveSyntax> Written(SyntaxNode root) =>
        root.DescendantNodes().OfType<UsingDirectiveSyntax>();

    /// <summary>Higher for a namespace that is common, or close to the proposal's.</summary>
    public double Rank(string space)
    {
        var shared = own.Select(other =>
                other.Split('.').Zip(space.Split('.')).TakeWhile(pair => pair.First == pair.Second).Count()
            )
            .DefaultIfEmpty()
            .Max();
        var place = Array.IndexOf(Common, space);
        return (place < 0 ? 0 : 6 - place * 0.1)
            + shared * 2
            - (space.Contains("VisualBasic") ? 20 : 0)
            - space.Length * 0.01;
    }

    string[] Homes(SimpleNameSyntax name)
    {
        var text = name.Identifier.ValueText;
        var isAttribute = name.Parent is AttributeSyntax && !text.EndsWith("Attribute");
        return NameIndex.Namespaces(references, isAttribute ? $"{text}Attribute" : text, "type", name.Arity);
    }

    static bool IsQualified(SimpleNameSyntax name) =>
        name.Parent switch
        {
            QualifiedNameSyntax qualified => qualified.Right == name,
            MemberAccessExpressionSyntax access => access.Name == name,
            _ => name.Parent is MemberBindingExpressionSyntax or NameEqualsSyntax or NameColonSyntax,
        };
}
