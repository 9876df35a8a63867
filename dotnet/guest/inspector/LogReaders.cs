using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Diagnostics.Runtime.StressLogs;

/// <summary>The files of the LOG facility.</summary>
static class ClrLogReader
{
    static readonly Regex Thread = new(@"^(PID \w+ )?TID \w+: "),
        Number = new(@"\b(0x)?[0-9a-fA-F]*\d[0-9a-fA-F]*\b");

    /// <summary>A message without its numbers and addresses, so that similar messages are counted together.</summary>
    public static string Shape(string message) => Number.Replace(Text.Clip(message, 160), "#").Trim();

    public static object Read(string[] files)
    {
        var tallies = new Tallies();
        using var transcript = new Transcript(null);
        foreach (var line in files.Order().SelectMany(File.ReadLines).Where(line => line.Trim() != ""))
            transcript.Add(() => line, tallies.Add("messages", 0, Shape(Thread.Replace(line, ""))));
        return transcript.Result(tallies);
    }
}

/// <summary>The StressLog, from the memory of a dumped process.</summary>
static class StressLogReader
{
    public static object Read(ClrRuntime runtime, string path)
    {
        if (!runtime.TryGetStressLog(out var log, out var reason))
            throw new IOException(reason);
        var messages = new List<(double Seconds, ulong Thread, uint Facility, string Text)>();
        var receiver = new Receiver(runtime);
        foreach (var message in log.EnumerateMessages(default))
        {
            receiver.Line.Clear();
            message.Format(ref receiver);
            messages.Add(
                (message.ElapsedSeconds, message.OSThreadId, (uint)message.Facility, receiver.Line.ToString().Trim())
            );
        }
        // The StressLog gives its messages newest first.
        messages.Reverse();
        var tallies = new Tallies();
        using var transcript = new Transcript(path);
        var wanted = (log.FacilitiesToLog ?? uint.MaxValue) & ~(uint)StressLogFacility.Always;
        foreach (var (seconds, thread, facility, text) in messages)
        {
            // The runtime adds messages of its own whatever the mask.
            var asked = (facility & wanted) != 0 && facility != uint.MaxValue;
            var isNew = asked && tallies.Add("messages", 0, ClrLogReader.Shape(text));
            transcript.Add(() => $"{seconds * 1000, 10:F3} ms  thread {thread, -4} {text}", isNew);
        }
        return transcript.Result(tallies);
    }

    readonly struct Receiver(ClrRuntime runtime) : IStressLogFormatReceiver
    {
        public StringBuilder Line { get; } = new();
        readonly Dictionary<ulong, string> names = [];

        public void Literal(ReadOnlySpan<byte> text) => Line.Append(Encoding.UTF8.GetString(text));

        public void MissingArgument() => Line.Append('?');

        public void String(StressLogStringEncoding encoding, ReadOnlySpan<byte> text) =>
            Line.Append((encoding == StressLogStringEncoding.Utf8 ? Encoding.UTF8 : Encoding.Unicode).GetString(text));

        public void Integer(StressLogIntegerKind kind, int width, int precision, long value) =>
            Line.Append(
                kind switch
                {
                    StressLogIntegerKind.Hex or StressLogIntegerKind.HexUpper => value.ToString("x"),
                    StressLogIntegerKind.Char => ((char)value).ToString(),
                    _ => value.ToString(),
                }
            );

        public void Pointer(StressLogPointerKind kind, ulong address)
        {
            Line.Append(address.ToString("x"));
            if (address == 0 || kind is not (StressLogPointerKind.MethodDesc or StressLogPointerKind.MethodTable))
                return;
            if (!names.TryGetValue(address, out var name))
                names[address] = name =
                    kind == StressLogPointerKind.MethodDesc
                        ? runtime.GetMethodByHandle(address)?.Signature
                        : runtime.GetTypeByMethodTable(address & ~3ul)?.Name;
            if (name != null)
                Line.Append(" (").Append(name).Append(')');
        }
    }
}
