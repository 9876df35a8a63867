// Reads dumps, traces and logs in the sandbox that made them. It writes facts as JSON, and draws no conclusion.
global using System;
global using System.Collections.Generic;
global using System.IO;
global using System.Linq;
global using Microsoft.Diagnostics.Runtime;
using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json;

var (job, logs, dump, framework, output) = (args[0], args[1], args[2], args[3], args[4]);
var files = Path.Combine(output, "files");
object result;
try
{
    result = job switch
    {
        "dump" => DumpReader.Read(
            OpenDump(),
            int.Parse(Path.GetFileName(framework).Split('.')[0]),
            Path.GetFileName(dump).Split('.')[0]
        ),
        "stress-log" => StressLogReader.Read(OpenDump(), Path.Combine(files, "stress-log.txt")),
        "eventpipe" => TraceReader.Read(Directory.GetFiles(logs, "*.nettrace"), Path.Combine(files, "events.txt")),
        _ => ClrLogReader.Read(Directory.GetFiles(logs, "clr*")),
    };
}
catch (Exception error)
{
    result = new { problem = Text.Clip(error.Message.Trim()) };
}
File.WriteAllText(Path.Combine(output, job + ".json"), JsonSerializer.Serialize(result));

ClrRuntime OpenDump()
{
    if (dump == "")
        throw new IOException("no dump was written");
    var target = DataTarget.LoadDump(dump, new DataTargetOptions { FileLocator = new LocalFiles(framework) });
    if (target.ClrVersions.IsEmpty)
        throw new IOException("the dump holds no runtime");
    return target.ClrVersions[0].CreateRuntime(Path.Combine(framework, "libmscordaccore.so"), ignoreMismatch: true);
}

/// <summary>
/// Finds modules on disk instead of on a symbol server, since every file that the program loaded is still there.
/// </summary>
sealed class LocalFiles(string framework) : IFileLocator
{
    string Find(string name) =>
        new[] { name, Path.Combine(framework, Path.GetFileName(name)) }.FirstOrDefault(File.Exists);

    public string FindPEImage(string name, int stamp, int size, bool check) => Find(name);

    public string FindPEImage(
        string name,
        SymbolProperties properties,
        ImmutableArray<byte> id,
        OSPlatform platform,
        bool check
    ) => Find(name);
}

static class Text
{
    public static string Clip(string text, int most = 300) =>
        text == null ? ""
        : text.Length > most ? text[..most] + "…"
        : text;
}
