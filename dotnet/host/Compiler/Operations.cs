using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Reprobot.Host.Compiler;

/// <summary>Marks a static method from a request to its answer as an operation of the compiler.</summary>
[AttributeUsage(AttributeTargets.Method)]
sealed class OperationAttribute(string name) : Attribute
{
    public string Name => name;
}

/// <summary>Finds the marked methods. A repro needs none of them, so its start does not pay for the search.</summary>
static class Operations
{
    static readonly Lazy<Dictionary<string, Func<JsonElement, JsonNode>>> all = new(() =>
        typeof(Operations)
            .Assembly.GetTypes()
            .SelectMany(type => type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(method => method.IsDefined(typeof(OperationAttribute)))
            .ToDictionary(
                method => method.GetCustomAttribute<OperationAttribute>()!.Name,
                method => method.CreateDelegate<Func<JsonElement, JsonNode>>()
            )
    );

    public static JsonNode Run(string op, JsonElement request) =>
        all.Value.TryGetValue(op, out var run) ? run(request) : throw new ArgumentException($"Unknown operation {op}.");
}
