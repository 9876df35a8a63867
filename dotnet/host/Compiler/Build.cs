using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Reprobot.Host.Compiler;

/// <summary>Compiles source files to an assembly in memory.</summary>
static class Build
{
    // Assembly version unification, which the SDK silences too.
    static readonly Dictionary<string, ReportDiagnostic> Silenced = new()
    {
        ["CS1701"] = ReportDiagnostic.Suppress,
        ["CS1702"] = ReportDiagnostic.Suppress,
    };

    public static CSharpCompilation Create(JsonElement request)
    {
        var parseOptions = ParseOptions(request);
        var trees = new List<SyntaxTree>();
        foreach (var file in request.GetProperty("sources").EnumerateObject())
            trees.Add(CSharpSyntaxTree.ParseText(file.Value.GetString()!, parseOptions, file.Name, Encoding.UTF8));
        var suppressed = new Dictionary<string, ReportDiagnostic>(Silenced);
        foreach (var id in request.Texts("suppress"))
            suppressed[id] = ReportDiagnostic.Suppress;
        var options = new CSharpCompilationOptions(
            request.Flag("library") ? OutputKind.DynamicallyLinkedLibrary : OutputKind.ConsoleApplication,
            optimizationLevel: request.Flag("optimize") ? OptimizationLevel.Release : OptimizationLevel.Debug,
            checkOverflow: request.Flag("checked"),
            allowUnsafe: true,
            specificDiagnosticOptions: suppressed,
            concurrentBuild: false,
            deterministic: false,
            nullableContextOptions: request.Flag("nullable")
                ? NullableContextOptions.Enable
                : NullableContextOptions.Disable
        );
        return References
            .EmptyCompilation(request.Text("name"), request.Texts("references"))
            .WithOptions(options)
            .AddSyntaxTrees(trees);
    }

    public static JsonObject Run(JsonElement request)
    {
        var diagnostics = new List<Diagnostic>();
        var compilation = Generators.Run(
            Create(request),
            request.Texts("generators"),
            ParseOptions(request),
            diagnostics
        );
        var image = new MemoryStream();
        var docs = WantsDocs(request) ? new MemoryStream() : null;
        var result = compilation.Emit(image, xmlDocumentationStream: docs);
        // Emit stops at the first stage that fails; a repair wants to see every error at once.
        diagnostics.AddRange(
            result.Success ? result.Diagnostics : compilation.GetDiagnostics().Concat(result.Diagnostics).Distinct()
        );
        var failed = diagnostics.Exists(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return new JsonObject
        {
            ["assembly"] = failed ? null : Convert.ToBase64String(image.GetBuffer(), 0, (int)image.Length),
            ["docs"] = docs is null ? null : Encoding.UTF8.GetString(docs.ToArray()),
            ["diagnostics"] = Diagnostics.Describe(diagnostics),
        };
    }

    static bool WantsDocs(JsonElement request) => request.TryGetProperty("docs", out var docs) && docs.GetBoolean();

    static CSharpParseOptions ParseOptions(JsonElement request)
    {
        if (!LanguageVersionFacts.TryParse(request.Text("language"), out var language))
            language = LanguageVersion.Latest;
        var options = new CSharpParseOptions(
            language,
            WantsDocs(request) ? DocumentationMode.Diagnose : DocumentationMode.None,
            preprocessorSymbols: request.Texts("symbols")
        );
        return options.WithFeatures(
            request
                .GetProperty("features")
                .EnumerateObject()
                .Select(feature => KeyValuePair.Create(feature.Name, feature.Value.GetString()!))
        );
    }
}
