// Drives BenchmarkDotNet's engine through one short run. BenchmarkDotNet's own warm-up watches the times, so with short
// iterations it ends before tiered compilation has finished. This warm-up watches the JIT instead.
using System;
using System.Collections.Generic;
using System.Runtime.CompilerServices;
using System.Threading;
using BenchmarkDotNet.Engines;
using static BenchRunner;

/// <param name="fixedCalls">The calls between an iteration's set-up and clean-up, or 0 where any number will do.</param>
/// <param name="profile">Takes a profile of the work that it is given, where one is wanted in place of times.</param>
sealed class BenchStages(long fixedCalls, Func<Action, string> profile) : IEngineFactory
{
    const long Ms = 1_000_000;
    const long Slice = 2 * Ms,
        Quiet = 50 * Ms,
        LongestWarmUp = 2000 * Ms,
        Iteration = 12 * Ms,
        LongestRun = 1500 * Ms;

    // The runtime promotes a method after 30 calls.
    const int QuietCalls = 35,
        Iterations = 12;

    static readonly Func<bool, long> compiledMethods =
        (Func<bool, long>)
            typeof(object)
                .Assembly.GetType("System.Runtime.JitInfo")
                ?.GetMethod("GetCompiledMethodCount")
                .CreateDelegate(typeof(Func<bool, long>));

    public readonly BenchClock Clock = new BenchClock();
    EngineParameters given;
    Action setUp,
        cleanUp;
    double callTime;
    bool threaded;
    long allocated,
        contentions,
        collections;

    public IEngine CreateReadyToRun(EngineParameters parameters)
    {
        (given, setUp, cleanUp) = (parameters, parameters.IterationSetupAction, parameters.IterationCleanupAction);
        parameters.IterationSetupAction = () =>
        {
            setUp();
            Count();
        };
        parameters.IterationCleanupAction = () =>
        {
            Count();
            cleanUp();
        };
        var engine = new EngineFactory().CreateReadyToRun(parameters);
        var steady = WarmUp();
        Clock.SkipsWaits = !threaded;
        var answer = profile == null ? Measure(engine, steady) : profile(() => Call(CallsIn(Iteration)));
        engine.Dispose();
        Answer(profile == null ? "measured" : "profile", answer);
        return engine;
    }

    long CallsIn(long time) => fixedCalls > 0 ? fixedCalls : (long)Math.Max(1, time / callTime);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Call(long calls)
    {
        setUp();
        var (others, start) = (BenchClock.OtherThreads(), Clock.GetTimestamp());
        given.WorkloadActionUnroll(calls);
        var time = Math.Max(1, Clock.GetTimestamp() - start);
        threaded = BenchClock.OtherThreads() - others > Math.Max(time / 10, 50_000);
        callTime = (double)time / calls;
        cleanUp();
    }

    /// <summary>
    /// Calls the benchmark until the JIT has been idle for a while and the GC reuses its memory. False if time ran out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool WarmUp()
    {
        callTime = Slice;
        long start = Clock.GetTimestamp(),
            quietSince = start,
            quietCalls = 0,
            compiled = 0,
            threadedSlices = 0;
        var (bytes, firstCollections) = (GC.GetAllocatedBytesForCurrentThread(), GC.CollectionCount(0));
        for (long calls = 1, slices = 1; ; slices++)
        {
            calls = fixedCalls > 0 ? fixedCalls : Math.Min(calls * 4, CallsIn(Slice));
            Call(calls);
            given.OverheadActionUnroll(40);
            var now = Clock.GetTimestamp();
            var compiledNow = compiledMethods == null ? 0 : compiledMethods(false);
            // Work on another thread is taken for the JIT's, unless it goes on for so long that it must be the
            // benchmark's.
            if (compiledNow != compiled || (threaded && now - start < LongestWarmUp / 3))
                (quietSince, quietCalls, compiled, threadedSlices, slices) = (now, 0, compiledNow, 0, 0);
            else
                (quietCalls, threadedSlices) = (quietCalls + calls, threadedSlices + (threaded ? 1 : 0));
            // Memory is slower at its first use, which matters to code that allocates more than 50 MB a second.
            var recycles =
                GC.CollectionCount(0) - firstCollections >= 2
                || (GC.GetAllocatedBytesForCurrentThread() - bytes) * 20 < now - start;
            var steady = now - quietSince >= Quiet && quietCalls >= QuietCalls;
            if (!(steady && recycles) && now - start < LongestWarmUp)
                continue;
            if (slices > 0)
                threaded = threadedSlices * 2 > slices;
            return steady;
        }
    }

    // Called before and after an iteration, this leaves each counter's change over that iteration.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Count() =>
        (allocated, contentions, collections) = (
            GC.GetTotalAllocatedBytes(true) - allocated,
            Monitor.LockContentionCount - contentions,
            GC.CollectionCount(0) - collections
        );

    string Measure(IEngine engine, bool steady)
    {
        var calls = CallsIn(Iteration);
        var rows = new List<double[]>();
        var start = Clock.GetTimestamp();
        // An iteration with few calls is short and noisy, so more iterations are run.
        var wanted = Math.Min(200, Math.Max(Iterations, Iterations * Iteration / (calls * callTime)));
        while (rows.Count < wanted && (rows.Count == 0 || Clock.GetTimestamp() - start < LongestRun))
        {
            allocated = contentions = collections = 0;
            var workload = engine.RunIteration(
                new IterationData(IterationMode.Workload, IterationStage.Actual, rows.Count + 1, calls, 1)
            );
            rows.Add(new double[] { workload.Nanoseconds, allocated, contentions, collections });
        }
        var overhead = double.MaxValue;
        for (var index = 1; index <= 5; index++)
            overhead = Math.Min(
                overhead,
                engine
                    .RunIteration(
                        new IterationData(
                            IterationMode.Overhead,
                            IterationStage.Actual,
                            index,
                            Math.Min(calls, 500_000),
                            1
                        )
                    )
                    .Nanoseconds
            );
        return Fields(
            ("operations", Number(calls * given.OperationsPerInvoke)),
            ("overhead", Number(overhead * calls / Math.Min(calls, 500_000))),
            ("steady", steady ? "true" : "false"),
            ("threaded", threaded ? "true" : "false"),
            (
                "iterations",
                List(
                    rows.ConvertAll(row =>
                        Fields(
                            ("nanoseconds", Number(row[0])),
                            ("bytes", Number(row[1])),
                            ("contentions", Number(row[2])),
                            ("collections", Number(row[3]))
                        )
                    )
                )
            )
        );
    }
}
