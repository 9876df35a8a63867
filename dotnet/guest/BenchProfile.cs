// Says which methods a warm benchmark spends its time in, and which others it runs.
using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Diagnostics.Tracing;
using System.IO;
using System.Linq;
using System.Reflection;
using static BenchRunner;

/// <summary>
/// Listens for each method that the JIT compiles. It is created before the benchmark starts, so it sees every method
/// that runs often.
/// </summary>
sealed class BenchProfile : EventListener
{
    const int MostHot = 30;
    const EventKeywords Jit = (EventKeywords)0x10;

    readonly ConcurrentQueue<(long Start, long End, string Type, int Token)> compiled = new();

    protected override void OnEventSourceCreated(EventSource source)
    {
        if (source.Name == "Microsoft-Windows-DotNETRuntime")
            EnableEvents(source, EventLevel.Verbose, Jit);
    }

    protected override void OnEventWritten(EventWrittenEventArgs written)
    {
        if (written.EventName?.StartsWith("MethodLoadVerbose", StringComparison.Ordinal) != true)
            return;
        var (start, size) = (Convert.ToInt64(written.Payload[2]), Convert.ToInt64(written.Payload[3]));
        compiled.Enqueue((start, start + size, (string)written.Payload[6], Convert.ToInt32(written.Payload[4])));
    }

    public string Take(MethodInfo benchmark, Action work)
    {
        var addresses = BenchSampler.Sample(work);
        var code = compiled.ToArray();
        var assemblies = AppDomain.CurrentDomain.GetAssemblies().Where(assembly => !assembly.IsDynamic).ToArray();
        var files = File.ReadAllLines("/proc/self/maps")
            .Where(line => line.Contains('/'))
            .Select(line => line.Split('-', ' '))
            .ToArray();
        var places = new Dictionary<object, int>();
        foreach (var address in addresses.GroupBy(address => address))
        {
            var (_, _, type, token) = code.LastOrDefault(one => one.Start <= address.Key && address.Key < one.End);
            var file =
                type != null
                    ? null
                    : files.FirstOrDefault(one =>
                        Convert.ToUInt64(one[0], 16) <= (ulong)address.Key
                        && (ulong)address.Key < Convert.ToUInt64(one[1], 16)
                    );
            var place = (object)Find(assemblies, type, token)
                ?? (file == null ? "stubs and emitted code" : Path.GetFileName(string.Join("-", file)));
            places[place] = places.GetValueOrDefault(place) + address.Count();
        }

        var ran = code.Select(one => (TypeName(one.Type), one.Token)).ToHashSet();
        var own = code.Where(one => !one.Type.StartsWith("System."))
            .Select(one => Find(new[] { benchmark.Module.Assembly }, one.Type, one.Token))
            .Where(method => method != null);
        var hot = places.Keys.OfType<MethodBase>().OrderByDescending(method => places[method]).Take(MostHot);
        var reached = BenchIl.Reached(hot.Append(benchmark).Concat(own), method =>
            ran.Contains((method.DeclaringType.FullName, method.MetadataToken))
        );
        string Row(string name, string assembly, object place, MethodBase caller, string il) =>
            Fields(
                ("name", Text(name)),
                ("assembly", Text(assembly)),
                ("samples", Number(places.GetValueOrDefault(place))),
                ("caller", caller == null ? "null" : Text(BenchIl.Name(caller))),
                ("il", Text(il))
            );
        return List(
            reached
                .Select(found =>
                    Row(
                        BenchIl.Name(found.Method),
                        found.Method.Module.Assembly.GetName().Name,
                        found.Method,
                        found.Caller,
                        found.Listing
                    )
                )
                .Concat(places.Keys.OfType<string>().Select(file => Row(file, "", file, null, "")))
        );
    }

    static MethodBase Find(Assembly[] assemblies, string type, int token) =>
        type == null || token == 0
            ? null
            : assemblies
                .Select(assembly =>
                    assembly.GetType(TypeName(type))?.Module is Module module
                        ? BenchIl.Resolve(module, token, null) as MethodBase
                        : null
                )
                .FirstOrDefault(method => method?.DeclaringType?.FullName == TypeName(type));

    // A type's name without its type arguments.
    static string TypeName(string type) => type.Split('[')[0];
}
