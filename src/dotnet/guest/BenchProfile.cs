// Samples a warm benchmark's stacks through this process's own EventPipe.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Diagnostics.Tracing;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Threading.Tasks;
using Microsoft.Diagnostics.NETCore.Client;
using Microsoft.Diagnostics.Tracing.Etlx;
using static BenchRunner;

static class BenchProfile
{
    const string Sampler = "Microsoft-DotNETCore-SampleProfiler";
    const int Milliseconds = 500, MostHot = 40;

    public static string Take(MethodInfo benchmark, Action work)
    {
        var own = new Dictionary<MethodBase, int>();
        var below = new Dictionary<MethodBase, int>();
        var stacks = Stacks(Record(work));
        foreach (var stack in stacks)
        {
            own[stack[0]] = own.GetValueOrDefault(stack[0]) + 1;
            foreach (var method in stack.Distinct()) below[method] = below.GetValueOrDefault(method) + 1;
        }
        var hot = below.Keys.OrderByDescending(own.GetValueOrDefault).ThenByDescending(method => below[method]).Take(MostHot).ToList();
        return List(BenchIl.Reached(hot.Append(benchmark)).Select(found => Fields(
            ("name", Text(BenchIl.Name(found.Method))),
            ("assembly", Text(found.Method.Module.Assembly.GetName().Name)),
            ("own", Number(own.GetValueOrDefault(found.Method) / Math.Max(1.0, stacks.Count))),
            ("total", Number(below.GetValueOrDefault(found.Method) / Math.Max(1.0, stacks.Count))),
            ("caller", found.Caller == null ? "null" : Text(BenchIl.Name(found.Caller))),
            ("il", Text(found.Listing)))));
    }

    static string Record(Action work)
    {
        const string path = "/tmp/profile.nettrace";
        var client = new DiagnosticsClient(Process.GetCurrentProcess().Id);
        using (var session = client.StartEventPipeSession(new[] { new EventPipeProvider(Sampler, EventLevel.Informational) }, true, 32))
        using (var file = File.Create(path))
        {
            var copying = Task.Factory.StartNew(() => session.EventStream.CopyTo(file), TaskCreationOptions.LongRunning);
            for (var watch = Stopwatch.StartNew(); watch.ElapsedMilliseconds < Milliseconds;) work();
            session.Stop();
            copying.Wait();
        }
        return path;
    }

    /// <summary>The stacks under BenchmarkDotNet's loop, innermost method first.</summary>
    static List<List<MethodBase>> Stacks(string trace)
    {
        var modules = AppDomain.CurrentDomain.GetAssemblies().Where(assembly => !assembly.IsDynamic)
            .ToLookup(assembly => assembly.GetName().Name, assembly => assembly.ManifestModule, StringComparer.OrdinalIgnoreCase);
        var stacks = new List<List<MethodBase>>();
        using var log = new TraceLog(TraceLog.CreateFromEventPipeDataFile(trace));
        foreach (var sample in log.Events.Where(one => one.ProviderName == Sampler))
        {
            var stack = new List<MethodBase>();
            var frame = sample.CallStack();
            for (; frame != null && !frame.CodeAddress.FullMethodName.Contains(".WorkloadActionUnroll("); frame = frame.Caller)
            {
                var method = frame.CodeAddress.Method;
                // The sampler's own stop shows as a call of the GC poll.
                if (method == null || method.MethodToken == 0 || method.FullMethodName.Contains("PollGC")) continue;
                var module = modules[frame.CodeAddress.ModuleName].FirstOrDefault();
                if (module != null && module.Name != "BenchmarkDotNet.dll" && BenchIl.Resolve(module, method.MethodToken, null) is MethodBase found) stack.Add(found);
            }
            if (frame != null && stack.Count > 0) stacks.Add(stack);
        }
        return stacks;
    }
}
