using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using Reprobot.Host.Compiler;

namespace Reprobot.Host.Checkout;

/// <summary>
/// Reads the TRX file that every test platform can write. Untrusted tests produced it, so it is untrusted too.
/// </summary>
static class TestResults
{
    static readonly XNamespace Trx = "http://microsoft.com/schemas/VisualStudio/TeamTest/2010";

    [Operation("test-results")]
    static JsonNode Read(JsonElement request)
    {
        using var reader = XmlReader.Create(
            new StringReader(request.Text("trx").TrimStart('\uFEFF')),
            new() { CheckCharacters = false }
        );
        var run = XDocument.Load(reader);
        var methods = run.Descendants(Trx + "TestMethod").ToLookup(method => (string?)method.Parent?.Attribute("id"));
        string Of(XElement result, string name) =>
            (string?)methods[(string?)result.Attribute("testId")].FirstOrDefault()?.Attribute(name) ?? "";
        return run.Descendants(Trx + "UnitTestResult")
            .Where(result => result.Element(Trx + "InnerResults") is null)
            .Select(
                JsonNode (result) =>
                    new JsonObject
                    {
                        ["name"] = (string?)result.Attribute("testName") ?? "",
                        ["class"] = Of(result, "className"),
                        ["method"] = Of(result, "name"),
                        ["outcome"] = (string?)result.Attribute("outcome") ?? "",
                        ["durationMs"] = TimeSpan.TryParse(
                            (string?)result.Attribute("duration"),
                            CultureInfo.InvariantCulture,
                            out var time
                        )
                            ? time.TotalMilliseconds
                            : 0,
                        ["message"] = (string?)result.Descendants(Trx + "Message").FirstOrDefault() ?? "",
                        ["stack"] = (string?)result.Descendants(Trx + "StackTrace").FirstOrDefault() ?? "",
                    }
            )
            .ToJson();
    }
}
