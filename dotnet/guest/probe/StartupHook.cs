// A second start-up hook, loaded only for diagnostics.
using System;
using System.IO;
using System.Runtime.InteropServices;

internal static class StartupHook
{
    const int SetPtracer = 0x59616d61;

    public static void Initialize()
    {
        // Lets createdump attach, which Yama would allow only to an ancestor. "Any process" means only those in this
        // sandbox.
        prctl(SetPtracer, (IntPtr)(-1), IntPtr.Zero, IntPtr.Zero, IntPtr.Zero);
        if (Take("PID") is string file)
            File.WriteAllText(file, getpid().ToString());
        if (Take("AT_EXIT") is string command)
            AppDomain.CurrentDomain.ProcessExit += (sender, args) => system(command + " " + getpid());
        if (Take("JIT_OUTPUT") is string listings)
            GiveOutputTo(listings);
        if (Take("METHODS") is string patterns)
            Reprobot.Probe.Methods.Start(patterns, Take("STEP"), Take("OWN"), Take("LIST"));
    }

    // The JIT of .NET 7 prints listings only to standard output, so the program's own output is dropped to keep them
    // apart.
    static void GiveOutputTo(string file)
    {
        Console.SetOut(TextWriter.Null);
        dup2(creat(file, 0x1a4), 1);
    }

    // Reads a variable and removes it, so that no child process inherits it.
    static string Take(string name)
    {
        var value = Environment.GetEnvironmentVariable("REPROBOT_" + name);
        Environment.SetEnvironmentVariable("REPROBOT_" + name, null);
        return value;
    }

    [DllImport("libc.so.6")]
    static extern int prctl(int option, IntPtr second, IntPtr third, IntPtr fourth, IntPtr fifth);

    [DllImport("libc.so.6")]
    static extern int system(string command);

    [DllImport("libc.so.6")]
    static extern int getpid();

    [DllImport("libc.so.6")]
    static extern int creat(string path, int mode);

    [DllImport("libc.so.6")]
    static extern int dup2(int from, int to);
}
