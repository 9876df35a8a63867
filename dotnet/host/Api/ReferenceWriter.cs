using System.Text;
using Microsoft.CodeAnalysis;

namespace Reprobot.Host.Api;

/// <summary>Writes the API of types as C#, in an order that does not depend on the order of their declarations.</summary>
sealed class ReferenceWriter
{
    static readonly WriterOptions OneLine = new() { Style = Style.Proposal };

    readonly WriterOptions options;
    readonly StringBuilder text = new();
    int depth;
    bool nullable = true;

    ReferenceWriter(WriterOptions options) => this.options = options;

    /// <summary>Writes the visible ones of the types, with their nested types. The text is empty if nothing is chosen.</summary>
    public static string Write(IEnumerable<INamedTypeSymbol> types, WriterOptions options) => Write(types, options, []);

    /// <summary>Writes a whole assembly. Compilable source that stands alone has its type forwards and platform attributes too.</summary>
    public static string Write(IAssemblySymbol assembly, WriterOptions options) =>
        Write(
            Surface.Types(assembly),
            options,
            options is { Compilable: true, Merged: false } ? [.. AssemblyHeader.Lines(assembly, options)] : []
        );

    static string Write(IEnumerable<INamedTypeSymbol> types, WriterOptions options, List<string> header)
    {
        var selection = new Selection(options);
        foreach (var type in types)
            selection.Add(type);
        var writer = new ReferenceWriter(options);
        if (options.Compilable && selection.TopLevel.Count + header.Count > 0)
            writer.text.Append("#pragma warning disable\n#nullable enable\n");
        header.ForEach(writer.Line);
        writer.Namespaces(selection.TopLevel);
        return writer.text.ToString();
    }

    /// <summary>A type or member on one line, as a proposal shows it, without its attributes or a closing mark.</summary>
    public static string Signature(ISymbol symbol) =>
        (
            symbol is INamedTypeSymbol type
                ? TypeDeclaration.Of(new(OneLine, type), type)
                : MemberDeclaration.Of(new(OneLine, symbol.ContainingType), symbol)
        ).TrimEnd(';', ',');

    void Namespaces(List<Shown> types)
    {
        var spaces = types
            .GroupBy(shown =>
                shown.Type.ContainingNamespace is { IsGlobalNamespace: false } space ? space.ToDisplayString() : ""
            )
            .OrderBy(space => space.Key, StringComparer.Ordinal)
            .ToList();
        foreach (var space in spaces)
        {
            Gap();
            if (space.Key == "")
                Types(space);
            else if (spaces.Count == 1 && !options.Compilable)
            {
                Line($"namespace {space.Key};");
                Types(space);
            }
            else
            {
                Line($"namespace {space.Key}");
                Block(() => Types(space));
            }
        }
    }

    void Types(IEnumerable<Shown> types)
    {
        var ordered = types
            .OrderBy(shown => shown.Type.IsExtension ? Signature(shown.Type) : shown.Type.Name, StringComparer.Ordinal)
            .ThenBy(shown => shown.Type.Arity);
        foreach (var shown in ordered)
        {
            Gap();
            var type = shown.Type;
            var names = new Names(options, type);
            var exists = !options.Compilable && !type.IsExtension && (options.Exists(type) || IsOnlyExtended(shown));
            // The compiler wraps members that a sketch puts outside any type in a class without a name.
            if (type.IsImplicitClass)
            {
                Members(names, shown);
                continue;
            }
            Declare(names, exists ? null : type, () =>
                TypeDeclaration.Of(names, type, exists, bases: shown.Chosen || !exists)
            );
            if (type.TypeKind != TypeKind.Delegate)
                Block(() => Members(names, shown));
        }
    }

    static bool IsOnlyExtended(Shown shown) =>
        !shown.Chosen
        && !shown.Type.IsExtension
        && shown.Members.TrueForAll(member => member.ContainingType.IsExtension)
        && shown.Nested.TrueForAll(IsOnlyExtended);

    void Members(Names names, Shown shown)
    {
        if (options.Compilable)
            foreach (var line in Scaffolding.Members(names, shown.Type, shown.Members))
                Declare(names, null, line);
        var ordered =
            shown.Type.TypeKind == TypeKind.Enum
                ? shown.Members.OrderBy(member =>
                    member is IFieldSymbol { HasConstantValue: true } field
                        ? Constants.Number(field.ConstantValue)
                        : Int128.MaxValue
                )
                : shown.Members.OrderBy(Rank);
        foreach (
            var member in ordered
                .ThenBy(member => member.Name, StringComparer.Ordinal)
                .ThenBy(member => Surface.Parameters(member).Count)
                .ThenBy(Surface.Id, StringComparer.Ordinal)
        )
        {
            if (!shown.Type.IsExtension && member.ContainingType.ExtensionParameter?.Type is INamedTypeSymbol extended)
                foreach (var (argument, parameter) in Selection.TypeArguments(extended))
                    names.Renamed[argument] = parameter.Name;
            Declare(names, member, () => MemberDeclaration.Of(names, member));
        }
        Types(shown.Nested);
    }

    static int Rank(ISymbol member) =>
        member switch
        {
            _ when Surface.IsExplicit(member) => 6,
            IFieldSymbol => 0,
            IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.Destructor } => 1,
            IPropertySymbol => 2,
            IEventSymbol => 3,
            IMethodSymbol { MethodKind: MethodKind.UserDefinedOperator or MethodKind.Conversion } => 5,
            _ => 4,
        };

    void Declare(Names names, ISymbol? attributed, Func<string> write)
    {
        names.StartDeclaration();
        var declaration = write();
        // Code from before nullable annotations must not come out as promising "never null".
        if (options.Compilable && names.NullableContext is { } wanted && wanted != nullable)
            text.Append((nullable = wanted) ? "#nullable enable\n" : "#nullable disable\n");
        foreach (var attribute in attributed is null ? [] : Attributes.Of(names, attributed))
            Line(attribute);
        Line(declaration);
    }

    void Block(Action inside)
    {
        Line("{");
        depth++;
        inside();
        depth--;
        Line("}");
    }

    void Gap()
    {
        if (text.Length > 1 && text[^2] != '{')
            text.Append('\n');
    }

    void Line(string line) => text.Append(' ', depth * 4).Append(line).Append('\n');
}
