// The clock that BenchmarkDotNet times with.
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Perfolizer.Horology;

/// <summary>
/// Wall-clock nanoseconds, minus the time that this thread spent waiting for a core that another process had.
/// </summary>
sealed unsafe class BenchClock : IClock
{
    readonly int schedule = open("/proc/thread-self/schedstat", 0);

    /// <summary>Off for a benchmark with threads of its own: waiting for those is part of its cost.</summary>
    public bool SkipsWaits = true;

    public string Title => "Reprobot";
    public bool IsAvailable => true;
    public Frequency Frequency => new Frequency(1e9);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long GetTimestamp()
    {
        while (true)
        {
            var waited = Waited();
            var now = Stopwatch.GetTimestamp();
            if (Waited() == waited)
                return now - waited;
        }
    }

    /// <summary>The processor time of the process's other threads: the JIT's, the GC's and the benchmark's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long OtherThreads()
    {
        long* time = stackalloc long[4];
        clock_gettime(3, time);
        clock_gettime(2, time + 2);
        return (time[2] - time[0]) * 1_000_000_000 + time[3] - time[1];
    }

    // The second number in schedstat is the time spent waiting for a core. Without it, this is the plain wall clock.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    long Waited()
    {
        byte* text = stackalloc byte[80];
        var length = SkipsWaits ? pread(schedule, text, 80, 0) : 0;
        long waited = 0;
        for (int index = 0, spaces = 0; index < length && spaces < 2; index++)
        {
            if (text[index] == ' ')
                spaces++;
            else if (spaces == 1)
                waited = waited * 10 + text[index] - '0';
        }
        return waited;
    }

    [DllImport("libc.so.6")]
    static extern int open(string path, int flags);

    [DllImport("libc.so.6")]
    static extern long pread(int descriptor, byte* buffer, long count, long offset);

    [DllImport("libc.so.6")]
    static extern int clock_gettime(int clock, long* time);
}
