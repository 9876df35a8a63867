using System.Runtime;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Reprobot.Host.Compiler;

/// <summary>Reports facts about C# source. What to do with them is decided in TypeScript.</summary>
static class CompilerService
{
    public static Task<JsonNode> Handle(string op, JsonElement request) =>
        Task.FromResult<JsonNode>(
            op switch
            {
                "compile" => Build.Run(request),
                "outline" => Outline.Of(request.Text("source")),
                "find" => NameIndex.Find(request.Texts("references"), request.Texts("names")),
                "names" => NameIndex.TypesAndExtensions(request.Texts("references")),
                "values" => Values.Of(Build.Create(request)),
                "cuts" => Cuts.Of(request.Text("source")),
                "profile" => TakeProfile(request.Text("folder")),
                _ => Operations.Run(op, request),
            }
        );

    static string TakeProfile(string folder)
    {
        ProfileOptimization.StartProfile(null);
        var file = Path.Combine(folder, "compiler.profile");
        // The runtime records nothing on a single core.
        return File.Exists(file) ? Convert.ToBase64String(File.ReadAllBytes(file)) : "";
    }
}
