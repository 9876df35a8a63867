// Loaded where a report speaks of a hang. It tells the bot, on descriptor 3, whether the program is in a wait that
// will end by itself. From outside, a long sleep looks just like a deadlock.
using System;
using System.IO;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading;

internal static class StartupHook
{
    const int IntervalMs = 500;

    public static void Initialize() => new Thread(Watch) { IsBackground = true }.Start(Tasks());

    static string[] Tasks() => Directory.GetDirectories("/proc/self/task");

    static void Watch(object atStart)
    {
        var main = "/proc/self/task/" + getpid();
        var runtimeThreads = ((string[])atStart).Where(task => task != main).ToArray();
        var self = "/proc/self/task/" + File.ReadAllText("/proc/thread-self/stat").Split(' ')[0];
        while (true)
        {
            Thread.Sleep(IntervalMs);
            var state = "timed";
            try
            {
                if (!HasTimedWait(Tasks().Except(runtimeThreads).Where(task => task != self).ToArray()))
                    state = "untimed";
            }
            catch (Exception error) when (error is IOException || error is UnauthorizedAccessException) { }
            var record = Encoding.ASCII.GetBytes("waits\0" + state + "\u001e");
            write(3, record, (IntPtr)record.Length);
        }
    }

    static bool HasTimedWait(string[] tasks)
    {
        ThreadPool.GetMaxThreads(out var most, out _);
        ThreadPool.GetAvailableThreads(out var free, out _);
        var threads = tasks.Select(task => (Name: File.ReadAllText(task + "/comm"), Timed: IsTimed(task))).ToArray();
        // An idle thread-pool worker also waits with a time-out, so a worker's timed wait counts only if the worker has
        // work.
        var stuckWorkers = threads.Count(thread => IsWorker(thread.Name) && !thread.Timed);
        // On .NET 6 the pool's gate thread has a worker's name.
        if (threads.Any(thread => thread.Name.StartsWith(".NET ThreadPool", StringComparison.Ordinal)))
            stuckWorkers = Math.Max(0, stuckWorkers - 1);
        return Timer.ActiveCount > 0
            || threads.Any(thread =>
                thread.Timed
                && (
                    !thread.Name.StartsWith(".NET", StringComparison.Ordinal)
                    || thread.Name.StartsWith(".NET Long", StringComparison.Ordinal)
                )
            )
            || (threads.Any(thread => IsWorker(thread.Name)) && most - free > stuckWorkers);
    }

    static bool IsWorker(string name) =>
        name.StartsWith(".NET TP Worker", StringComparison.Ordinal)
        || name.StartsWith(".NET ThreadPool", StringComparison.Ordinal);

    /// <summary>
    /// Whether a thread's wait has a time-out, read from the system call and arguments that the kernel shows for it.
    /// </summary>
    static bool IsTimed(string task)
    {
        var call = File.ReadAllText(task + "/syscall").Split(' ');
        var arm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;
        if (call[0] == (arm ? "98" : "202"))
            return call[4] != "0x0"; // futex
        if (!arm && call[0] == "7")
            return !call[3].EndsWith("ffffffff", StringComparison.Ordinal); // poll
        return call[0] != (arm ? "63" : "0"); // read
    }

    [DllImport("libc.so.6")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    static extern int getpid();

    [DllImport("libc.so.6")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    static extern IntPtr write(int descriptor, byte[] bytes, IntPtr count);
}
