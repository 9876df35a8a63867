using System.Text.Json;
using System.Text.Json.Nodes;

namespace Reprobot.Host;

/// <summary>Answers one JSON request a line, in any order, until the input ends.</summary>
static class Server
{
    public static async Task Serve(
        Func<string, JsonElement, Task<JsonNode>> handle,
        Func<Exception, string?>? causeOf = null
    )
    {
        using var input = new StreamReader(Console.OpenStandardInput());
        using var output = Console.OpenStandardOutput();
        // A source generator that prints must not corrupt the replies.
        Console.SetOut(TextWriter.Null);
        var running = new List<Task>();
        while (input.ReadLine() is { } line)
        {
            running.RemoveAll(task => task.IsCompleted);
            running.Add(Task.Run(async () => Write(output, await Answer(line, handle, causeOf))));
        }
        await Task.WhenAny(Task.WhenAll(running), Task.Delay(1000));
    }

    static async Task<JsonObject> Answer(
        string line,
        Func<string, JsonElement, Task<JsonNode>> handle,
        Func<Exception, string?>? causeOf
    )
    {
        using var document = JsonDocument.Parse(line);
        var request = document.RootElement;
        var reply = new JsonObject { ["id"] = request.GetProperty("id").GetInt32() };
        try
        {
            reply["result"] = await handle(request.Text("op"), request);
        }
        catch (Exception error)
        {
            reply["error"] = error.InnerException is { } inner ? $"{error.Message} {inner.Message}" : error.Message;
            reply["cause"] = causeOf?.Invoke(error);
        }
        return reply;
    }

    static void Write(Stream output, JsonObject reply)
    {
        var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes))
            reply.WriteTo(writer);
        bytes.WriteByte((byte)'\n');
        lock (output)
            bytes.WriteTo(output);
    }
}
