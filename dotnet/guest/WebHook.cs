// Drives a program that starts a host. Once the app listens, it sends the report's requests and tells the bot the
// answers on descriptor 3. Then it stops the app, as it does a host that has started and has nothing to do.
using System;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Net.Http;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Threading;

internal static class StartupHook
{
    const int PollMs = 25;
    const int IdleMs = 2000;
    const int SigTerm = 15;

    public static void Initialize() => new Thread(Drive) { IsBackground = true }.Start();

    static void Drive()
    {
        var port = WaitForPort();
        if (port > 0)
        {
            var handler = new HttpClientHandler { AllowAutoRedirect = false, UseProxy = false };
            var client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
            foreach (
                var request in JsonDocument
                    .Parse(File.ReadAllText("/reprobot/requests.json"))
                    .RootElement.EnumerateArray()
            )
                Ask(client, port, request);
        }
        kill(getpid(), SigTerm);
    }

    /// <summary>
    /// The port that the app listens on, or zero if the program has been idle for a while without listening.
    /// </summary>
    static int WaitForPort()
    {
        var process = Process.GetCurrentProcess();
        var (used, since) = (TimeSpan.Zero, Stopwatch.StartNew());
        while (since.ElapsedMilliseconds < IdleMs)
        {
            Thread.Sleep(PollMs);
            var listening = new[] { "/proc/net/tcp", "/proc/net/tcp6" }
                .Where(File.Exists)
                .SelectMany(File.ReadAllLines)
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(fields => fields[3] == "0A")
                .Select(fields => Convert.ToInt32(fields[1].Split(':')[1], 16))
                .DefaultIfEmpty()
                .Min();
            if (listening > 0)
                return listening;
            process.Refresh();
            // The program is idle if it uses no CPU time apart from this loop's, and is not just waiting for a core.
            var now = process.TotalProcessorTime - OwnTime();
            if (now - used > TimeSpan.FromMilliseconds(400) || IsMainThreadRunnable())
                (used, since) = (now, Stopwatch.StartNew());
        }
        return 0;
    }

    /// <summary>The calling thread's user and system time, which the kernel gives in hundredths of a second.</summary>
    static TimeSpan OwnTime()
    {
        var fields = File.ReadAllText("/proc/thread-self/stat").Split(')').Last().Split(' ');
        return TimeSpan.FromMilliseconds(10.0 * (long.Parse(fields[12]) + long.Parse(fields[13])));
    }

    static bool IsMainThreadRunnable() => File.ReadAllText($"/proc/self/task/{getpid()}/stat").Contains(") R ");

    static void Ask(HttpClient client, int port, JsonElement given)
    {
        var (method, path) = (given.GetProperty("method").GetString(), given.GetProperty("path").GetString());
        var (status, body) = (0, "");
        try
        {
            var request = new HttpRequestMessage(new HttpMethod(method), $"http://localhost:{port}{path}");
            if (given.TryGetProperty("body", out var content))
                request.Content = new ByteArrayContent(Encoding.UTF8.GetBytes(content.GetString()));
            foreach (var header in given.GetProperty("headers").EnumerateArray())
                if (!request.Headers.TryAddWithoutValidation(header[0].GetString(), header[1].GetString()))
                    request.Content?.Headers.TryAddWithoutValidation(header[0].GetString(), header[1].GetString());
            var response = client.SendAsync(request).GetAwaiter().GetResult();
            (status, body) = ((int)response.StatusCode, response.Content.ReadAsStringAsync().GetAwaiter().GetResult());
        }
        catch (Exception error)
            when (error is HttpRequestException || error is FormatException || error is InvalidOperationException) { }
        var shown = body.Substring(0, Math.Min(body.Length, 16000)).Replace('\0', ' ').Replace('\u001e', ' ');
        var record = Encoding.UTF8.GetBytes($"response\0{method} {path}\0{status}\0{shown}\u001e");
        write(3, record, (IntPtr)record.Length);
    }

    [DllImport("libc.so.6")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    static extern int getpid();

    [DllImport("libc.so.6")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    static extern int kill(int pid, int signal);

    [DllImport("libc.so.6")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    static extern IntPtr write(int descriptor, byte[] bytes, IntPtr count);
}
