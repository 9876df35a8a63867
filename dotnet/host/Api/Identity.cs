using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Api;

/// <summary>Tells whether a file is a .NET assembly, before anything tries to load it.</summary>
static class Identity
{
    [Operation("api-identity")]
    static JsonNode Of(JsonElement request)
    {
        var image = request.GetProperty("image").GetBytesFromBase64();
        if (image is not [(byte)'M', (byte)'Z', ..])
            return Problem("foreign");
        try
        {
            using var file = new PEReader(new MemoryStream(image));
            if (!file.HasMetadata)
                return Problem("native");
            var reader = file.GetMetadataReader();
            if (!reader.IsAssembly)
                return Problem("module");
            return new JsonObject
            {
                ["name"] = reader.GetString(reader.GetAssemblyDefinition().Name),
                ["version"] = reader.GetAssemblyDefinition().Version.ToString(),
                ["references"] = reader
                    .AssemblyReferences.Select(reader.GetAssemblyReference)
                    .Select(other => new JsonObject
                    {
                        ["name"] = reader.GetString(other.Name),
                        ["version"] = other.Version.ToString(),
                    })
                    .ToJson(),
            };
        }
        catch (Exception error) when (error is BadImageFormatException or OverflowException)
        {
            return Problem("damaged");
        }
    }

    static JsonObject Problem(string problem) => new() { ["problem"] = problem };
}
