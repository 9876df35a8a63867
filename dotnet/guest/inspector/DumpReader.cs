/// <summary>Threads, the exception, locks, pending async methods and the heap of a dumped process.</summary>
static class DumpReader
{
    const int MostThreads = 300,
        MostFrames = 100_000,
        MostRows = 20;
    const int TaskCompleted = 0x1600000;

    public static object Read(ClrRuntime runtime, int release, string moment)
    {
        var locks = new Locks(runtime, release);
        var threads = runtime
            .Threads.Where(thread => thread.IsAlive)
            .Take(MostThreads)
            .Select(thread =>
            {
                var frames = thread.EnumerateStackTrace(false, MostFrames).ToArray();
                return new
                {
                    id = thread.ManagedThreadId,
                    role = thread.IsFinalizer ? "finalizer"
                    : thread.State.HasFlag(ClrThreadState.TS_TPWorkerThread) ? "pool"
                    : "",
                    frames = Folded(frames),
                    exception = Describe(thread.CurrentException),
                    near = Safely(() => locks.Near(thread, frames), []),
                };
            })
            .ToArray();
        var heap = new Dictionary<ClrType, (long Count, ulong Bytes)>();
        var pending = new Dictionary<(string Method, string Awaits), int>();
        // A dump of stacks alone, or one taken in the middle of a collection, has no heap to walk.
        var walked =
            runtime.Heap.CanWalkHeap
            && Safely(
                () =>
                {
                    foreach (
                        var item in runtime.Heap.EnumerateObjects().Where(item => item.Type != null && !item.IsFree)
                    )
                    {
                        var (count, bytes) = heap.GetValueOrDefault(item.Type);
                        heap[item.Type] = (count + 1, bytes + item.Size);
                        locks.See(item);
                        if (Pending(item) is { } key)
                            pending[key] = pending.GetValueOrDefault(key) + 1;
                    }
                    return true;
                },
                false
            );
        return new
        {
            moment,
            threads,
            locks = locks.Held.Take(200),
            pending = pending
                .OrderByDescending(entry => entry.Value)
                .Take(MostRows)
                .Select(entry => new
                {
                    method = entry.Key.Method,
                    awaits = entry.Key.Awaits,
                    count = entry.Value,
                }),
            heap = heap.OrderByDescending(entry => entry.Value.Bytes)
                .Take(MostRows)
                .Select(entry => new
                {
                    type = Text.Clip(entry.Key.Name),
                    count = entry.Value.Count,
                    bytes = entry.Value.Bytes,
                }),
            heapBytes = walked ? heap.Values.Sum(entry => (double)entry.Bytes) : (double?)null,
        };
    }

    static T Safely<T>(Func<T> read, T fallback)
    {
        try
        {
            return read();
        }
        catch (Exception)
        {
            return fallback;
        }
    }

    /// <summary>Managed frames, innermost first. A recursion is given once, and the middle of a long stack is left out.</summary>
    static List<string> Folded(IEnumerable<ClrStackFrame> frames)
    {
        var known = new Dictionary<ClrMethod, string>();
        string NameOf(ClrMethod method) =>
            known.TryGetValue(method, out var name) ? name : known[method] = Text.Clip(method.Signature ?? method.Name);
        var names = frames
            .Where(frame => frame.Method != null)
            .Select(frame => (frame.Kind, Name: NameOf(frame.Method)))
            .ToList();
        // A call into native code shows both as the runtime's frame and as the method's.
        var all = names
            .Where(
                (frame, at) =>
                    frame.Kind == ClrStackFrameKind.ManagedMethod || names.ElementAtOrDefault(at + 1).Name != frame.Name
            )
            .Select(frame => frame.Name)
            .ToList();
        var folded = new List<string>();
        for (var at = 0; at < all.Count; )
        {
            int Rounds(int period) =>
                1
                + Enumerable
                    .Range(at + period, Math.Max(0, all.Count - at - period))
                    .TakeWhile(index => all[index] == all[index - period])
                    .Count() / period;
            var period = Enumerable.Range(1, 8).FirstOrDefault(length => Rounds(length) >= 4);
            var rounds = period == 0 ? 1 : Rounds(period);
            folded.AddRange(all.GetRange(at, Math.Max(period, 1)));
            if (period > 0)
                folded.Add($"[the {(period == 1 ? "frame" : period + " frames")} above, {rounds} times]");
            at += Math.Max(period, 1) * rounds;
        }
        return folded.Count <= 100 ? folded : [.. folded[..70], $"[{folded.Count - 90} more frames]", .. folded[^20..]];
    }

    static object Describe(ClrException error, int depth = 0) =>
        error == null || depth > 7
            ? null
            : new
            {
                type = Text.Clip(error.Type?.Name),
                message = Text.Clip(error.Message, 2000),
                frames = Folded(error.StackTrace),
                inner = Describe(error.Inner, depth + 1),
            };

    static (string, string)? Pending(ClrObject box)
    {
        if (!IsBox(box) || (box.ReadField<int>("m_stateFlags") & TaskCompleted) != 0)
            return null;
        // The state machine is a struct in an optimised build, and a class otherwise.
        var field = box.Type.GetFieldByName("StateMachine");
        var machine = field.IsObjectReference ? box.ReadObjectField(field) : default;
        var (type, address) = field.IsObjectReference
            ? (machine.Type, machine.Address)
            : (field.Type, box.ReadValueTypeField(field).Address);
        if (type == null)
            return null;
        var awaited = type
            .Fields.Where(awaiter => awaiter.Name.StartsWith("<>u__") && awaiter.IsValueType)
            .Select(awaiter => awaiter.ReadStruct(address, !field.IsObjectReference))
            .Select(awaiter => awaiter.Type?.GetFieldByName("m_task")?.ReadObject(awaiter.Address, true) ?? default)
            .FirstOrDefault(task => task.IsValid);
        return (Text.Clip(type.Name), Text.Clip(awaited.Type?.Name));
    }

    static bool IsBox(ClrObject item) =>
        item.Type.Name?.StartsWith("System.Runtime.CompilerServices.AsyncTaskMethodBuilder<") == true
        && item.Type.GetFieldByName("StateMachine") != null;
}
