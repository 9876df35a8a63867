using Microsoft.CodeAnalysis;

namespace Reprobot.Host.Api;

enum Style
{
    /// <summary>Qualified names, partial types and bodies that throw.</summary>
    Compilable,

    /// <summary>What a review board reads: short names and no bodies.</summary>
    Proposal,
}

sealed record WriterOptions
{
    public Style Style { get; init; }

    /// <summary>
    /// Chooses the types and members to write. A type that is not chosen still appears around its chosen members.
    /// </summary>
    public Func<ISymbol, bool> Include { get; init; } = _ => true;

    /// <summary>
    /// Whether a type exists already. A proposal shows such a type as partial, with no attributes or constraints, and
    /// with a base list only if it is chosen.
    /// </summary>
    public Func<INamedTypeSymbol, bool> Exists { get; init; } = _ => false;

    /// <summary>Whether the base list of a type (first) shows a base type or interface (second).</summary>
    public Func<INamedTypeSymbol, INamedTypeSymbol, bool> IncludeBase { get; init; } = (_, _) => true;

    /// <summary>In a proposal, shows the members of extension blocks as members of the extended type, where it could declare them.</summary>
    public bool FoldExtensions { get; init; }

    /// <summary>Takes a source declaration without an access modifier as public, as the author of a sketch means it.</summary>
    public bool AssumePublic { get; init; }

    /// <summary>The text will be compiled together with that of other assemblies.</summary>
    public bool Merged { get; init; }

    public bool Compilable => Style == Style.Compilable;
}
