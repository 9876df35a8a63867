using Microsoft.Diagnostics.Tracing;
using Microsoft.Diagnostics.Tracing.Parsers;
using Microsoft.Diagnostics.Tracing.Parsers.Clr;

/// <summary>Tallies the runtime's events in a .nettrace file.</summary>
sealed class TraceReader(Tallies tallies, Transcript transcript)
{
    public static object Read(string[] files, string path)
    {
        if (files.Length == 0)
            throw new IOException("the runtime wrote no trace");
        var tallies = new Tallies();
        using var transcript = new Transcript(path);
        var broken = false;
        foreach (var file in files.Order())
        {
            // A process that was killed leaves a trace that ends in the middle.
            try
            {
                broken |= !new TraceReader(tallies, transcript).Process(file);
            }
            catch (Exception)
            {
                broken = true;
            }
        }
        return transcript.Result(tallies, broken);
    }

    // Each thread's exceptions in flight. They form a stack, because a filter or a finally block may throw and catch
    // while another exception is being handled.
    readonly Dictionary<int, Stack<(string Type, string Message)>> flying = [];

    bool Process(string file)
    {
        using var source = new EventPipeEventSource(file);
        WatchCollections(source.Clr);
        WatchCode(source.Clr);
        WatchExceptions(source.Clr);
        WatchThreads(source.Clr);
        try
        {
            source.Process();
        }
        finally
        {
            foreach (var uncaught in flying.Values.SelectMany(stack => stack.Reverse()))
                Tally(uncaught);
        }
        return source.EventsLost == 0;
    }

    void Note(TraceEvent data, string text, bool telling = true) =>
        transcript.Add(() => $"{data.TimeStampRelativeMSec, 10:F3} ms  thread {data.ThreadID, -4} {text}", telling);

    static bool IsOurs(string name) => name.StartsWith("Reprobot.") || name.StartsWith("StartupHook");

    void WatchCollections(ClrTraceEventParser clr)
    {
        var (suspended, finishing) = (0.0, false);
        var started = new List<(int Number, string[] Key)>();
        clr.GCSuspendEEStart += data =>
            (suspended, finishing) = (data.TimeStampRelativeMSec, data.Reason == GCSuspendEEReason.SuspendForGCPrep);
        clr.GCStart += data =>
            started.Add(
                (
                    data.Count,
                    [
                        data.Depth.ToString(),
                        data.Reason.ToString(),
                        data.Type == GCType.BackgroundGC ? "background" : "blocking",
                    ]
                )
            );
        clr.GCRestartEEStop += data =>
        {
            var pause = data.TimeStampRelativeMSec - suspended;
            // One pause may start both a background and a blocking collection. It is charged to the last, since the
            // background one pauses again later.
            foreach (var (number, key) in started)
            {
                tallies.Add("collections", number == started[^1].Number ? pause : 0, key);
                Note(data, $"GC {number}: gen {key[0]}, {key[1]}, {key[2]}, paused {pause:F3} ms");
            }
            if (started.Count == 0 && finishing)
                tallies.Add("background-pauses", pause);
            started.Clear();
        };
        clr.GCHeapStats += data => tallies.Add("heap", data.TotalHeapSize);
    }

    void WatchCode(ClrTraceEventParser clr)
    {
        var own = new HashSet<long>();
        clr.LoaderModuleLoad += data =>
        {
            if (!data.ModuleILPath.StartsWith("/dotnet/") && data.ModuleILPath.StartsWith('/'))
                own.Add(data.ModuleID);
        };
        clr.MethodLoadVerbose += data =>
        {
            if (!data.IsJitted || IsOurs(data.MethodNamespace))
                return;
            var (name, tier) = ($"{data.MethodNamespace}:{data.MethodName}", ((int)data.OptimizationTier).ToString());
            var mine = own.Contains(data.ModuleID) && !data.IsDynamic;
            tallies.Add("tiers", data.MethodSize, tier);
            if (mine)
                tallies.Add("methods", data.MethodSize, name, tier);
            Note(data, $"Compiled {name}: {data.OptimizationTier}, {data.MethodSize} bytes", mine);
        };
        clr.LoaderAssemblyLoad += data =>
        {
            if (IsOurs(data.FullyQualifiedAssemblyName))
                return;
            tallies.Add("assemblies", data.TimeStampRelativeMSec, data.FullyQualifiedAssemblyName.Split(',')[0]);
            Note(data, $"Loaded {data.FullyQualifiedAssemblyName.Split(", Culture")[0]}");
        };
        clr.AssemblyLoaderStop += data =>
        {
            if (data.Success)
                return;
            var name = data.AssemblyName == "" ? data.AssemblyPath : data.AssemblyName.Split(", Culture")[0];
            tallies.Add("failed-loads", 0, name, data.RequestingAssembly.Split(',')[0]);
            Note(data, $"Failed to load {name}");
        };
        clr.ILStubStubGenerated += data =>
        {
            if (IsOurs(data.ManagedInteropMethodNamespace))
                return;
            var name = $"{data.ManagedInteropMethodNamespace}:{data.ManagedInteropMethodName}";
            tallies.Add("stubs", 0, name, data.NativeMethodSignature);
            Note(data, $"Stub for {name}: {data.NativeMethodSignature}");
        };
    }

    void Tally((string Type, string Message) thrown)
    {
        tallies.Add("thrown", 0, thrown.Type);
        tallies.Add("exception-messages", 0, thrown.Type, thrown.Message);
    }

    /// <summary>
    /// Whether a catch is the test runner's internal business. The runner's catch around a test is not, because that
    /// exception is the test's.
    /// </summary>
    static bool IsRunnersOwn(string catcher) =>
        System.Text.RegularExpressions.Regex.IsMatch(
            catcher,
            @"\b(Xunit|NUnit|Microsoft\.(VisualStudio\.TestPlatform|TestPlatform|Testing))\."
        ) && !System.Text.RegularExpressions.Regex.IsMatch(catcher, "Aggregator|Invoke|Assert|Record|Command");

    void WatchExceptions(ClrTraceEventParser clr)
    {
        clr.ExceptionStart += data =>
        {
            if (!flying.TryGetValue(data.ThreadID, out var stack))
                flying[data.ThreadID] = stack = new();
            stack.Push((data.ExceptionType, data.ExceptionMessage));
            Note(data, $"Thrown {data.ExceptionType}: {Text.Clip(data.ExceptionMessage)}");
        };
        clr.ExceptionCatchStart += data =>
        {
            if (!flying.TryGetValue(data.ThreadID, out var stack) || !stack.TryPop(out var thrown))
                return;
            if (IsRunnersOwn(data.MethodName))
                return;
            Tally(thrown);
            tallies.Add("caught", 0, thrown.Type, data.MethodName);
            Note(data, $"Caught {thrown.Type} in {data.MethodName}");
        };
    }

    void WatchThreads(ClrTraceEventParser clr)
    {
        clr.ThreadPoolWorkerThreadStart += data =>
        {
            tallies.Add("workers", data.ActiveWorkerThreadCount);
            tallies.Add("worker-times", data.TimeStampRelativeMSec);
            Note(data, $"Worker started, {data.ActiveWorkerThreadCount} in the pool");
        };
        clr.ThreadPoolWorkerThreadAdjustmentAdjustment += data =>
        {
            var reason = (int)data.Reason == 8 ? "CooperativeBlocking" : data.Reason.ToString();
            tallies.Add("adjustments", data.NewWorkerThreadCount, reason);
            Note(data, $"Pool's goal set to {data.NewWorkerThreadCount} workers: {reason}");
        };
        clr.ContentionStop += data =>
        {
            tallies.Add("contention", data.DurationNs / 1e6);
            Note(data, $"Waited {data.DurationNs / 1e6:F3} ms for a lock");
        };
    }
}
