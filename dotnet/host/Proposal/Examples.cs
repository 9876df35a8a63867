using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Api;
using Reprobot.Host.Compiler;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace Reprobot.Host.Proposal;

/// <summary>Binds usage examples, which are mostly fragments, and picks out the errors that concern the proposed API.</summary>
sealed class Examples(JsonElement request, Imports imports)
{
    static readonly string[] NoSuchMember = ["CS0117", "CS1061", "CS0426"];
    static readonly string[] BadCall =
    [
        "CS1501",
        "CS1503",
        "CS7036",
        "CS1729",
        "CS0121",
        "CS0411",
        "CS0120",
        "CS0176",
        "CS0200",
        "CS1620",
        "CS1615",
        "CS1739",
        "CS0305",
        "CS0308",
        "CS1955",
        "CS1929",
        "CS1593",
        "CS0144",
        "CS0712",
    ];

    public List<SyntaxTree> Trees { get; } =
    [.. request.Texts("usage").Select((text, index) => Wrap(text, index, imports))];

    public JsonObject Check(Subject subject)
    {
        var compilation = subject.After.AddSyntaxTrees(Trees);
        var (uses, problems) = (0, new JsonArray());
        foreach (var tree in Trees)
        {
            var (model, root) = (compilation.GetSemanticModel(tree), tree.GetRoot());
            uses += root.DescendantNodes()
                .Count(node =>
                    node
                        is SimpleNameSyntax
                            or BaseObjectCreationExpressionSyntax
                            or ElementAccessExpressionSyntax
                            or BinaryExpressionSyntax
                    && Targets(model, node).Any(subject.IsAdded)
                );
            foreach (
                var error in model
                    .GetDiagnostics()
                    .Where(error => NoSuchMember.Contains(error.Id) || BadCall.Contains(error.Id))
            )
            {
                var node = root.FindNode(error.Location.SourceSpan, getInnermostNodeForTie: true);
                if (node.FirstAncestorOrSelf<StatementSyntax>()?.ContainsDiagnostics == true)
                    continue;
                if (
                    (
                        NoSuchMember.Contains(error.Id)
                            ? Missing(model, node, subject)
                            : Misused(model, node, error.Id, subject)
                    )
                    is not { } problem
                )
                    continue;
                problem["id"] = error.Id;
                problem["message"] = error.GetMessage(CultureInfo.InvariantCulture);
                problems.Add(problem);
            }
        }
        return new() { ["uses"] = uses, ["problems"] = problems };
    }

    public static IEnumerable<ISymbol> Targets(SemanticModel model, SyntaxNode node) =>
        model.GetSymbolInfo(node) is var info && info.Symbol is { } symbol ? [symbol] : info.CandidateSymbols;

    /// <summary>A member that a proposed or extended type lacks.</summary>
    static JsonObject? Missing(SemanticModel model, SyntaxNode node, Subject subject)
    {
        if (((node as MemberAccessExpressionSyntax)?.Name ?? node as SimpleNameSyntax) is not { } name)
            return null;
        var holder = name.Parent switch
        {
            MemberAccessExpressionSyntax access => access.Expression,
            QualifiedNameSyntax qualified => qualified.Left,
            AssignmentExpressionSyntax { Parent.Parent: BaseObjectCreationExpressionSyntax creation } => creation,
            _ => (ExpressionSyntax?)null,
        };
        if (
            holder is null
            || model.GetTypeInfo(holder).Type?.OriginalDefinition
                is not INamedTypeSymbol { TypeKind: not TypeKind.Error } type
        )
            return null;
        var members = subject
            .Added.Where(member => Subject.HomeOf(member) is { } home && Subject.IdOf(home) == Subject.IdOf(type))
            .ToList();
        var isNew = subject.IsAdded(type);
        var text = name.Identifier.ValueText;
        var elsewhere =
            NameIndex.Namespaces(subject.References, text, "extension", 0).Length > 0
            || type.AllInterfaces.Any(item => item.GetMembers(text).Length > 0);
        if (elsewhere || !(isNew || members.Count > 0))
            return null;
        return new()
        {
            ["kind"] = "missing",
            ["member"] = $"{type.Name}.{text}",
            ["proposed"] = members.Select(member => member.Name).Distinct().ToJson(),
            ["newType"] = isNew,
            ["shown"] = Shown(type, subject),
        };
    }

    /// <summary>How much of a type is known: all, part, or so little that it may be a package's with more members.</summary>
    static string Shown(INamedTypeSymbol type, Subject subject)
    {
        var space = type.ContainingNamespace.ToDisplayString();
        var parts = type.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()).ToList();
        var isNew = subject.IsAdded(type);
        if (
            type.AllInterfaces.Concat(Surface.BaseTypes(type)).Any(parent => parent.TypeKind == TypeKind.Error)
            || (!isNew && !parts.Exists(part => World.IsFramework(part.SyntaxTree)))
        )
            return "little";
        if (
            space.Split('.')[0] is "System" or "Microsoft"
            && NameIndex.Namespaces(subject.References, space, "namespace", 0).Length == 0
        )
            return type.InstanceConstructors.Any(item => !item.IsImplicitlyDeclared) ? "part" : "little";
        return isNew && parts.Exists(part => Block.Is(part, "elided") || Block.Is(part, "partial")) ? "part" : "all";
    }

    /// <summary>A use of a proposed member that fits none of its forms, although every argument has a known type.</summary>
    static JsonObject? Misused(SemanticModel model, SyntaxNode node, string id, Subject subject)
    {
        var call = id is "CS0200" or "CS0120" or "CS0176"
            ? node
            : node.AncestorsAndSelf()
                .FirstOrDefault(item =>
                    item is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax or AttributeSyntax
                    && (item != node || id is not ("CS1503" or "CS1620" or "CS1615"))
                );
        if (
            call is null
            || Targets(model, call)
                .FirstOrDefault(target =>
                    subject.IsAdded(target) && target is not INamedTypeSymbol && !target.IsImplicitlyDeclared
                )
                is not { } member
        )
            return null;
        var types = call.DescendantNodes()
            .OfType<ExpressionSyntax>()
            .Where(part => part is IdentifierNameSyntax or GenericNameSyntax)
            .Select(part => model.GetTypeInfo(part).Type)
            .Concat(Surface.Parameters(member).Select(parameter => parameter.Type));
        if (types.Any(IsUnknown))
            return null;
        var owner = Subject.Definition(member).ContainingType;
        var name = member is IMethodSymbol { MethodKind: MethodKind.Constructor }
            ? $"new {owner.Name}"
            : $"{Subject.HomeOf(member)?.Name}.{member.Name}";
        return new()
        {
            ["kind"] = "misused",
            ["member"] = name,
            ["shown"] = Shown(owner.IsExtension ? owner.ContainingType : owner, subject),
        };
    }

    static bool IsUnknown(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Error }
        || (type is IArrayTypeSymbol array && IsUnknown(array.ElementType))
        || (
            type is INamedTypeSymbol named
            && (
                named.TypeArguments.Any(IsUnknown)
                || named.BaseType?.TypeKind == TypeKind.Error
                || named.Interfaces.Any(item => item.TypeKind == TypeKind.Error)
            )
        );

    /// <summary>Statements go into a method and loose members into its class. Each example has a namespace to itself.</summary>
    static SyntaxTree Wrap(string text, int index, Imports imports)
    {
        var root = ParseCompilationUnit(text, options: Block.Options);
        var items = root.DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax)
            .OfType<MemberDeclarationSyntax>()
            .Where(node => node is not BaseNamespaceDeclarationSyntax)
            .ToList();
        var method = (
            (MethodDeclarationSyntax)
                ParseMemberDeclaration("async global::System.Threading.Tasks.Task Run(string[] args) { }")!
        ).AddBodyStatements([.. items.OfType<GlobalStatementSyntax>().Select(global => global.Statement)]);
        var example = ClassDeclaration("Example")
            .AddMembers([method, .. items.Where(item => item is not GlobalStatementSyntax && !Placement.IsType(item))]);
        var space = NamespaceDeclaration(IdentifierName($"Example{index}"))
            .AddMembers([example, .. items.Where(Placement.IsType)]);
        return CSharpSyntaxTree.Create(CompilationUnit([], imports.For(root), [], [space]), Block.Options);
    }
}
