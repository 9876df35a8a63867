using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Proposal;

/// <summary>Tells how much of a proposal's code is implemented, and writes it as the files of a library.</summary>
static class Prototype
{
    [Operation("proposal-read")]
    static JsonNode Read(JsonElement request)
    {
        var placement = new Placement(request);
        var members = placement
            .Types.SelectMany(type => type.Node.DescendantNodesAndSelf().OfType<MemberDeclarationSyntax>())
            .Where(member => !Block.Is(member, "context"))
            .ToList();
        var moved = placement.Types.Where(type => type.Existing is not null).ToList();
        var files = placement
            .Types.GroupBy(type => type.Block)
            .Select(group => Source(group.Key, [.. group], placement.Imports));
        return new JsonObject
        {
            ["types"] = placement.Types.Select(type => Placement.NameOf(type.Node)).ToJson(),
            ["implemented"] = members.Where(member => Bodies(member).Any(IsReal)).Select(Placement.NameOf).ToJson(),
            ["bodiless"] = members.Where(LacksBody).Select(Placement.NameOf).ToJson(),
            ["elided"] = placement.Blocks.Exists(block => block.IsElided),
            ["moved"] = moved.Select(type => type.Existing!.Name).ToJson(),
            ["unmovable"] = moved
                .Where(type =>
                    type.Node is not TypeDeclarationSyntax part
                    || !Own(part).All(member => member.Modifiers.Any(SyntaxKind.StaticKeyword))
                    || type.Existing!.Arity > 0
                )
                .Select(type => type.Existing!.Name)
                .ToJson(),
            ["files"] = files.ToJson(),
            ["usings"] = placement
                .Blocks.SelectMany(block =>
                    Imports
                        .Written(block.Root)
                        .Where(directive => directive.Alias is null && directive.StaticKeyword.IsKind(SyntaxKind.None))
                        .Select(directive => directive.NamespaceOrType.ToString())
                        .Concat(placement.Imports.Missing(block.Root))
                )
                .Distinct()
                .ToJson(),
        };
    }

    static IEnumerable<SyntaxNode> Bodies(MemberDeclarationSyntax member) =>
        member is BaseTypeDeclarationSyntax
            ? []
            : member
                .DescendantNodes(node => node == member || node is AccessorListSyntax or AccessorDeclarationSyntax)
                .Where(node => node is BlockSyntax or ArrowExpressionClauseSyntax);

    static bool IsReal(SyntaxNode body) => body is not BlockSyntax { Statements.Count: 0 } && !IsStub(body);

    static bool IsStub(SyntaxNode body)
    {
        var thrown = body switch
        {
            BlockSyntax { Statements: [ThrowStatementSyntax statement] } => statement.Expression,
            ArrowExpressionClauseSyntax { Expression: ThrowExpressionSyntax expression } => expression.Expression,
            _ => null,
        };
        var mustReturn =
            body.Parent
            is MethodDeclarationSyntax { ReturnType: not PredefinedTypeSyntax { Keyword.Text: "void" } }
                or OperatorDeclarationSyntax
                or ConversionOperatorDeclarationSyntax
                or AccessorDeclarationSyntax { Keyword.Text: "get" };
        return thrown is LiteralExpressionSyntax or PostfixUnaryExpressionSyntax
            || (
                thrown is ObjectCreationExpressionSyntax creation
                && Outline.LastName(creation.Type) == "NotImplementedException"
            )
            || body is ArrowExpressionClauseSyntax { Expression.IsMissing: true }
            || (mustReturn && body is BlockSyntax { Statements.Count: 0 });
    }

    static bool LacksBody(MemberDeclarationSyntax member)
    {
        if (Bodies(member).Any())
            return Bodies(member).Any(IsStub) && member.Modifiers.Any(SyntaxKind.PublicKeyword);
        var isDeclaration =
            member.Parent is InterfaceDeclarationSyntax
            || member.Modifiers.Any(token => token.Kind() is SyntaxKind.AbstractKeyword or SyntaxKind.ExternKeyword);
        return !isDeclaration
            && (
                member is BaseMethodDeclarationSyntax or IndexerDeclarationSyntax
                || (member is PropertyDeclarationSyntax && member.Parent is ExtensionBlockDeclarationSyntax)
            );
    }

    static IEnumerable<MemberDeclarationSyntax> Own(TypeDeclarationSyntax part) =>
        part.Members.Where(member => !Block.Is(member, "context") && member is not ExtensionBlockDeclarationSyntax);

    static string Source(Block block, List<Placed> types, Imports imports)
    {
        var missing = imports
            .Missing(block.Root)
            .Except(types.Select(type => type.Namespace).Distinct().ToList() is [var only] ? [only] : []);
        var usings = string.Concat(missing.Select(space => $"using {space};\n"));
        // The code is kept as written where possible, so that the compiler's errors point at the author's own lines.
        if (
            types.TrueForAll(type =>
                type.Existing is null
                && block.Pieces.Exists(piece => piece.Node == type.Node && (piece.Namespace ?? "") == type.Namespace)
            )
        )
            return $"{usings}{(usings == "" || block.Root.Usings.Count > 0 ? "" : "\n")}{block.Text.TrimEnd()}\n";
        var statics = types
            .Select(type => type.Existing)
            .OfType<INamedTypeSymbol>()
            .Select(type => $"using static {type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat)};\n")
            .Distinct();
        var declarations = types
            .Select(type =>
                (
                    type.Namespace,
                    Text: type is { Existing: { } old, Node: TypeDeclarationSyntax part }
                        ? AsExtensions(part, old)
                        : type.Node.ToFullString()
                )
            )
            .Select(type => type.Namespace == "" ? type.Text : $"namespace {type.Namespace}\n{{\n{type.Text}\n}}");
        return $"{string.Concat(Imports.Written(block.Root).Select(directive => $"{directive}\n"))}{usings}{string.Concat(statics)}\n{string.Join("\n\n", declarations)}\n";
    }

    /// <summary>The framework's own type cannot be rebuilt here, but static members can be added to it from outside.</summary>
    static string AsExtensions(TypeDeclarationSyntax part, INamedTypeSymbol existing)
    {
        var inBlock = Own(part)
            .Where(member => member.Modifiers.Any(SyntaxKind.PublicKeyword) && !Placement.IsExtension(member))
            .ToList();
        var beside = part.Members.Where(member => !Block.Is(member, "context")).Except(inBlock);
        var block =
            inBlock.Count == 0
                ? ""
                : $"extension({existing.Name})\n{{\n{string.Concat(inBlock.Select(member => member.ToFullString()))}\n}}\n";
        return $"public static partial class {existing.Name}Prototype\n{{\n{block}{string.Concat(beside.Select(member => member.ToFullString()))}\n}}";
    }
}
