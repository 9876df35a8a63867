using System.Text.Json;
using System.Text.Json.Nodes;

namespace Reprobot.Host;

/// <summary>Reads and writes JSON without the serializer, whose warm-up would slow each start.</summary>
static class Json
{
    public static string Text(this JsonElement element, string name) => element.GetProperty(name).GetString()!;

    public static bool Flag(this JsonElement element, string name) => element.GetProperty(name).GetBoolean();

    public static string[] Texts(this JsonElement element, string name)
    {
        var texts = new List<string>();
        foreach (var item in element.GetProperty(name).EnumerateArray())
            texts.Add(item.GetString()!);
        return texts.ToArray();
    }

    public static JsonArray ToJson(this IEnumerable<JsonNode> nodes) => new(nodes.ToArray());

    public static JsonArray ToJson(this IEnumerable<string> texts) => texts.Select(text => (JsonNode)text).ToJson();
}
