// Loaded before the program's Main on every runtime. It tells the bot, on descriptor 3, which runtime
// this is and which exception ended the program, so that neither has to be guessed from the output.
using System;
using System.Runtime.InteropServices;
using System.Text;

internal static class StartupHook
{
    public static void Initialize()
    {
        Send("version\0" + Environment.Version.ToString());
        AppDomain.CurrentDomain.UnhandledException += OnUnhandled;
    }

    static void OnUnhandled(object sender, UnhandledExceptionEventArgs args)
    {
        var error = args.ExceptionObject as Exception;
        for (var depth = 0; error != null && depth < 8; depth++, error = error.InnerException)
        {
            var type = error.GetType();
            Send(
                "exception\0"
                    + type.Namespace
                    + (type.Namespace == null ? "" : ".")
                    + type.Name
                    + "\0"
                    + Field(error.Message)
                    + "\0"
                    + Field(error.StackTrace)
            );
        }
    }

    static string Field(string text) =>
        (text == null ? "" : text.Substring(0, Math.Min(text.Length, 16000))).Replace('\0', ' ').Replace('\u001e', ' ');

    static unsafe void Send(string record)
    {
        var bytes = Encoding.UTF8.GetBytes(record + "\u001e");
        fixed (byte* start = bytes)
            write(3, start, (IntPtr)bytes.Length);
    }

    // write is called directly: a FileStream would add milliseconds to every run, and warm up code that the report may
    // be about.
    [DllImport("libc.so.6")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    static extern unsafe IntPtr write(int descriptor, byte* bytes, IntPtr count);
}
