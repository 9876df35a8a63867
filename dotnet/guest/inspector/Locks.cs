/// <summary>
/// Finds which thread holds each lock. A dump does not record what a thread waits for, so this also finds the locks
/// that the top of each stack refers to.
/// </summary>
sealed class Locks(ClrRuntime runtime, int release)
{
    public sealed record Holding(string address, string type, string kind, int owner, int? waiters);

    public sealed record Nearby(int depth, Holding held);

    const int Deepest = 12;
    readonly Dictionary<ulong, SyncBlock> blocks = runtime
        .Heap.EnumerateSyncBlocks()
        .Where(block => block.IsMonitorHeld)
        .DistinctBy(block => block.Object)
        .ToDictionary(block => block.Object);
    readonly Dictionary<ulong, Holding> held = [];

    public IEnumerable<Holding> Held => held.Values;

    public void See(ClrObject item)
    {
        if ((Monitor(item) ?? Owned(item)) is { } holding)
            held[item.Address] = holding;
    }

    /// <summary>
    /// The owned locks and threads that a thread's top frames refer to, with the number of managed frames above each.
    /// </summary>
    public Nearby[] Near(ClrThread thread, ClrStackFrame[] frames)
    {
        var managed = frames.Where(frame => frame.Kind == ClrStackFrameKind.ManagedMethod).Take(Deepest).ToArray();
        if (managed.Length == 0)
            return [];
        return
        [
            .. thread
                .EnumerateStackRoots()
                .Take(500)
                .Where(root => root.Object.IsValid && (root.StackFrame?.StackPointer ?? 0) <= managed[^1].StackPointer)
                .SelectMany(root =>
                    new[] { Monitor(root.Object), Owned(root.Object), Joined(root.Object) }
                        .Where(holding => holding != null)
                        .Select(holding => new Nearby(DepthOf(root, managed), holding))
                )
                .Distinct()
                .Take(50),
        ];
    }

    // Up to .NET 9 the wait is native code, whose own variables lie above every managed frame.
    static int DepthOf(ClrStackRoot root, ClrStackFrame[] managed) =>
        string.IsNullOrEmpty(root.RegisterName) && root.Address != 0 && root.Address < managed[0].StackPointer
            ? -1
            : managed.Count(frame => frame.StackPointer < (root.StackFrame?.StackPointer ?? 0));

    Holding Monitor(ClrObject item)
    {
        if (blocks.TryGetValue(item.Address, out var block))
            return Of(
                item,
                "monitor",
                runtime.Threads.FirstOrDefault(thread => thread.Address == block.HoldingThreadAddress),
                block.WaitingThreadCount
            );
        return Of(item, "monitor", item.GetThinLock()?.Thread, null);
    }

    Holding Owned(ClrObject item) =>
        item.Type.Name switch
        {
            // Before .NET 11 the owner is an OS thread id. From then on it is a managed thread id.
            "System.Threading.Lock" when item.ReadField<uint>("_owningThreadId") is var id and not 0 => Of(
                item,
                "lock",
                release < 11 ? runtime.Threads.FirstOrDefault(thread => thread.OSThreadId == id) : Managed((int)id),
                null
            ),
            "System.Threading.ReaderWriterLockSlim" => Of(
                item,
                "writer",
                Managed(item.ReadField<int>("_writeLockOwnerId")),
                null
            ),
            _ => null,
        };

    Holding Joined(ClrObject item) =>
        item.Type.Name == "System.Threading.Thread"
            ? Of(item, "thread", Managed(item.ReadField<int>("_managedThreadId")), null)
            : null;

    ClrThread Managed(int id) =>
        id <= 0 ? null : runtime.Threads.FirstOrDefault(thread => thread.ManagedThreadId == id);

    static Holding Of(ClrObject item, string kind, ClrThread owner, int? waiters) =>
        owner == null
            ? null
            : new(item.Address.ToString("x"), Text.Clip(item.Type.Name), kind, owner.ManagedThreadId, waiters);
}
