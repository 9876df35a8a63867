using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Reprobot.Host.Api;

/// <summary>
/// Writes the type names in one declaration, and records what they require of it, such as a nullable context.
/// </summary>
sealed class Names(WriterOptions options, INamedTypeSymbol? scope)
{
    static readonly SymbolDisplayFormat Format = SymbolDisplayFormat
        .FullyQualifiedFormat.WithGlobalNamespaceStyle(SymbolDisplayGlobalNamespaceStyle.Omitted)
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    readonly Dictionary<string, bool> shadowed = [];
    bool annotated,
        oblivious;

    public WriterOptions Options => options;

    /// <summary>Other names for type parameters, for a member that is shown outside its own type.</summary>
    public Dictionary<ISymbol, string> Renamed { get; } = new(SymbolEqualityComparer.Default);

    public bool SawPointer { get; private set; }

    /// <summary>Whether the declaration was compiled with nullable annotations. Null if it makes no difference.</summary>
    public bool? NullableContext =>
        annotated ? true
        : oblivious ? false
        : null;

    public void StartDeclaration() => SawPointer = annotated = oblivious = false;

    public static string Identifier(string name) =>
        SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None ? $"@{name}" : name;

    /// <summary>A type in a signature, where its nullability counts.</summary>
    public string Type(ITypeSymbol type)
    {
        NoteNullability(type);
        return Write(type);
    }

    /// <summary>A type in an expression or a base list, where no <c>?</c> may follow a class.</summary>
    public string Bare(ITypeSymbol type) =>
        Write(type.IsValueType ? type : type.WithNullableAnnotation(NullableAnnotation.NotAnnotated));

    public string Base(INamedTypeSymbol type)
    {
        foreach (var argument in type.TypeArguments)
            NoteNullability(argument);
        return Bare(type);
    }

    /// <summary>A top-level type for <c>typeof</c>. Roslyn's own display would make <c>T?</c> of <c>Nullable&lt;&gt;</c>.</summary>
    public string Unbound(INamedTypeSymbol type)
    {
        if (type.Arity == 0)
            return Bare(type);
        var space =
            options.Compilable && !type.ContainingNamespace.IsGlobalNamespace
                ? $"{type.ContainingNamespace.ToDisplayString()}."
                : "";
        return $"{space}{Identifier(type.Name)}<{new string(',', type.Arity - 1)}>";
    }

    public void Note(NullableAnnotation annotation)
    {
        if (annotation == NullableAnnotation.None)
            oblivious = true;
        else
            annotated = true;
    }

    string Write(ITypeSymbol type)
    {
        var text = new StringBuilder();
        var parts = type.ToDisplayParts(Format);
        for (var index = 0; index < parts.Length; index++)
        {
            var part = parts[index];
            if (part.Kind == SymbolDisplayPartKind.NamespaceName)
            {
                var last = index;
                while (parts[last].Kind == SymbolDisplayPartKind.NamespaceName && last + 2 < parts.Length)
                    last += 2;
                if (!options.Compilable && !IsUnboundInSource(parts[last].Symbol))
                {
                    index = last - 1;
                    continue;
                }
            }
            if (
                options.Compilable
                && part.Symbol is INamespaceSymbol or INamedTypeSymbol { TypeKind: not TypeKind.Error }
                && part.Kind != SymbolDisplayPartKind.Keyword
                && part.Symbol.ContainingSymbol is INamespaceSymbol { IsGlobalNamespace: true }
                && IsShadowed(part.Symbol.Name)
            )
                text.Append("global::");
            var word =
                part.Symbol is ITypeParameterSymbol && Renamed.TryGetValue(part.Symbol, out var name)
                    ? name
                    : part.ToString();
            SawPointer |= word == "*";
            text.Append(word);
        }
        return text.ToString();
    }

    // An unresolved type in a sketch has a namespace only if the author wrote one.
    bool IsUnboundInSource(ISymbol? symbol) =>
        symbol is IErrorTypeSymbol && scope?.DeclaringSyntaxReferences.IsEmpty == false;

    void NoteNullability(ITypeSymbol type)
    {
        if (
            !type.IsValueType
            && type is not (IPointerTypeSymbol or IFunctionPointerTypeSymbol)
            && type.SpecialType != SpecialType.System_Void
        )
            Note(type.NullableAnnotation);
        if (type is IArrayTypeSymbol array)
            NoteNullability(array.ElementType);
        if (type is INamedTypeSymbol named)
            foreach (var argument in named.TypeArguments)
                NoteNullability(argument);
    }

    /// <summary>Whether the first word of a qualified name would find something nearer than the global namespace.</summary>
    bool IsShadowed(string word)
    {
        if (scope is null)
            return false;
        if (shadowed.TryGetValue(word, out var known))
            return known;
        var found = false;
        for (var type = scope; type is not null; type = type.ContainingType)
            found |=
                type.TypeParameters.Any(parameter => parameter.Name == word)
                || Surface.Ancestors(type).Prepend(type).Any(owner => !owner.GetMembers(word).IsEmpty);
        var path = new Stack<string>();
        for (
            var space = scope.ContainingNamespace;
            space is { IsGlobalNamespace: false };
            space = space.ContainingNamespace
        )
            path.Push(space.Name);
        foreach (var assembly in scope.ContainingModule.ReferencedAssemblySymbols.Add(scope.ContainingAssembly))
        {
            var space = assembly.GlobalNamespace;
            foreach (var name in path)
            {
                space = space?.GetMembers(name).OfType<INamespaceSymbol>().FirstOrDefault();
                found |= space?.GetMembers(word).Any() == true;
            }
        }
        return shadowed[word] = found;
    }
}
