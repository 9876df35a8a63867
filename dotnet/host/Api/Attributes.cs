using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Reprobot.Host.Api;

/// <summary>Writes the attributes that matter to a caller.</summary>
static class Attributes
{
    const string CompilerServices = "System.Runtime.CompilerServices";

    // C# has keywords or other syntax for these attributes, and rejects most of them if they are written out.
    static readonly HashSet<string> Syntax =
    [
        "System.ParamArray",
        .. In(
            CompilerServices,
            "CompilerFeatureRequired DecimalConstant Dynamic Extension ExtensionMarker FixedBuffer IndexerName IsByRefLike IsReadOnly IsUnmanaged "
                + "NativeInteger Nullable NullableContext NullablePublicOnly ParamCollection PreserveBaseOverrides RefSafetyRules RequiredMember RequiresLocation ScopedRef TupleElementNames"
        ),
    ];

    // These attributes are left out, because they describe a method's body or serve a debugger or an analyzer.
    static readonly HashSet<string> Implementation =
    [
        .. In(
            CompilerServices,
            "AsyncIteratorStateMachine AsyncStateMachine CompilerGenerated IteratorStateMachine MethodImpl ModuleInitializer SkipLocalsInit"
        ),
        .. In(
            "System.Diagnostics",
            "DebuggerBrowsable DebuggerDisplay DebuggerHidden DebuggerNonUserCode DebuggerStepThrough DebuggerTypeProxy StackTraceHidden"
        ),
        .. In(
            "System.Diagnostics.CodeAnalysis",
            "DynamicDependency ExcludeFromCodeCoverage SuppressMessage UnconditionalSuppressMessage"
        ),
        .. In("System.Runtime.InteropServices", "DllImport LibraryImport"),
        "System.CodeDom.Compiler.GeneratedCode",
        "System.Text.RegularExpressions.GeneratedRegex",
    ];

    public static List<string> Of(Names names, ISymbol symbol)
    {
        var hasIndexer =
            symbol is INamedTypeSymbol type
            && type.GetMembers()
                .Any(member => member is IPropertySymbol { IsIndexer: true } && Surface.IsVisible(member));
        var lines = Write(
            names,
            symbol
                .GetAttributes()
                .Where(attribute => !(hasIndexer && attribute.AttributeClass?.Name == "DefaultMemberAttribute"))
        );
        if ((symbol as IMethodSymbol ?? (symbol as INamedTypeSymbol)?.DelegateInvokeMethod) is { } method)
            lines.AddRange(Write(names, method.GetReturnTypeAttributes(), "return: "));
        if (symbol is IMethodSymbol { MethodKind: MethodKind.PropertySet, Parameters: [.., var value] })
            lines.AddRange(Write(names, value.GetAttributes(), "param: "));
        if (symbol is IPropertySymbol property)
        {
            var moved = new[] { property.GetMethod, property.SetMethod }
                .OfType<IMethodSymbol>()
                .Where(accessor => Surface.IsVisible(accessor) || Surface.IsExplicit(property))
                .SelectMany(accessor => Write(names, OnValue(accessor)));
            lines = [.. lines.Union(moved).Order(StringComparer.Ordinal)];
        }
        if (
            symbol is IPropertySymbol { IsIndexer: true, MetadataName: not "Item" }
            && !symbol.IsOverride
            && !Surface.IsExplicit(symbol)
        )
            lines.Add($"[{Known(names, CompilerServices, "IndexerName")}(\"{symbol.MetadataName}\")]");
        return lines;
    }

    /// <summary>The nullability attributes that the compiler brings from a property to its accessor. They are written on the property.</summary>
    public static IEnumerable<string> Copied(Names names, ISymbol property, IMethodSymbol accessor) =>
        Write(names, OnValue(accessor), accessor.MethodKind == MethodKind.PropertyGet ? "return: " : "param: ")
            .Concat(
                Write(
                    names,
                    property
                        .GetAttributes()
                        .Where(attribute =>
                            attribute.AttributeClass?.Name is "MemberNotNullAttribute" or "MemberNotNullWhenAttribute"
                        )
                )
            );

    static IEnumerable<AttributeData> OnValue(IMethodSymbol accessor) =>
        accessor.MethodKind == MethodKind.PropertyGet
            ? accessor
                .GetReturnTypeAttributes()
                .Where(attribute => attribute.AttributeClass?.Name is "MaybeNullAttribute" or "NotNullAttribute")
            : accessor
                .Parameters.TakeLast(1)
                .SelectMany(value => value.GetAttributes())
                .Where(attribute => attribute.AttributeClass?.Name is "AllowNullAttribute" or "DisallowNullAttribute");

    /// <summary>The name of an attribute that metadata keeps as a flag, so that there is no symbol for it.</summary>
    public static string Known(Names names, string space, string name) =>
        names.Options.Compilable ? $"global::{space}.{name}Attribute" : name;

    public static List<string> Write(Names names, IEnumerable<AttributeData> attributes, string target = "") =>
        [
            .. attributes
                .Where(attribute => Matters(attribute, names.Options))
                .Select(attribute => $"[{target}{Write(names, attribute)}]")
                .Order(StringComparer.Ordinal),
        ];

    static bool Matters(AttributeData attribute, WriterOptions options)
    {
        if (attribute.AttributeClass is not { } type)
            return false;
        var name = $"{type.ContainingNamespace?.ToDisplayString()}.{Short(type.Name)}";
        if (Syntax.Contains(name) || Implementation.Contains(name))
            return false;
        if (attribute.ApplicationSyntaxReference is not null && !options.Compilable)
            return true;
        // Libraries carry internal copies of the attributes that an older target lacks, and compilers go by the name.
        var copied = !options.Compilable && name.StartsWith("System.", StringComparison.Ordinal);
        return (copied || Surface.CanBeNamed(type))
            && (attribute.AttributeConstructor is not null || attribute.ApplicationSyntaxReference is not null)
            && attribute
                .ConstructorArguments.Concat(attribute.NamedArguments.Select(pair => pair.Value))
                .All(CanBeWritten);
    }

    static bool CanBeWritten(TypedConstant constant) =>
        constant.Kind switch
        {
            TypedConstantKind.Error => false,
            TypedConstantKind.Array => constant.IsNull || constant.Values.All(CanBeWritten),
            _ => (constant.Value as ITypeSymbol ?? constant.Type) is not { } type || Surface.CanBeNamed(type),
        };

    static string Write(Names names, AttributeData attribute)
    {
        if (
            (!names.Options.Compilable || attribute.AttributeConstructor is null)
            && attribute.ApplicationSyntaxReference?.GetSyntax() is AttributeSyntax written
        )
            return written.NormalizeWhitespace().ToString();
        var type = attribute.AttributeClass!;
        var parameters = attribute.AttributeConstructor!.Parameters;
        var overloaded =
            names.Options.Compilable
            && type.InstanceConstructors.Count(other => other.Parameters.Length == parameters.Length) > 1;
        var arguments = attribute
            .ConstructorArguments.Select(
                (constant, index) =>
                    Constants.Argument(
                        names,
                        constant,
                        overloaded || parameters[index].Type.SpecialType == SpecialType.System_Object
                    )
            )
            .Concat(
                attribute.NamedArguments.Select(pair =>
                    $"{Names.Identifier(pair.Key)} = {Constants.Argument(names, pair.Value, type.GetMembers(pair.Key) is [IPropertySymbol { Type.SpecialType: SpecialType.System_Object }])}"
                )
            )
            .ToList();
        var name = names.Options.Compilable ? names.Bare(type) : Short(names.Bare(type));
        return arguments.Count > 0 ? $"{name}({string.Join(", ", arguments)})" : name;
    }

    static string Short(string name) =>
        name.Length > 9 && name.EndsWith("Attribute", StringComparison.Ordinal) ? name[..^9] : name;

    static IEnumerable<string> In(string space, string names) => names.Split(' ').Select(name => $"{space}.{name}");
}
