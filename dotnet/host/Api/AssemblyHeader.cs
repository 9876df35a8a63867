using Microsoft.CodeAnalysis;

namespace Reprobot.Host.Api;

/// <summary>Writes what an assembly says of its API outside any type. Its name, version and key belong to a project file.</summary>
static class AssemblyHeader
{
    static readonly HashSet<string> Kept =
    [
        "CLSCompliantAttribute",
        "ExperimentalAttribute",
        "ObsoletedOSPlatformAttribute",
        "RequiresPreviewFeaturesAttribute",
        "SupportedOSPlatformAttribute",
        "UnsupportedOSPlatformAttribute",
    ];

    public static IEnumerable<string> Lines(IAssemblySymbol assembly, WriterOptions options)
    {
        var names = new Names(options, null);
        var attributes = Attributes.Write(
            names,
            assembly.GetAttributes().Where(attribute => Kept.Contains(attribute.AttributeClass?.Name ?? "")),
            "assembly: "
        );
        var forwards = assembly
            .GetForwardedTypes()
            .Where(Surface.CanBeNamed)
            .Select(type =>
                type.TypeKind == TypeKind.Error
                    ? $"// {OnOneLine(type)} is forwarded to an assembly that was not found."
                    : $"[assembly: System.Runtime.CompilerServices.TypeForwardedToAttribute(typeof({names.Unbound(type)}))]"
            );
        return attributes.Concat(forwards.Order(StringComparer.Ordinal));
    }

    static string OnOneLine(ISymbol type) => type.ToDisplayString().ReplaceLineEndings(" ");
}
