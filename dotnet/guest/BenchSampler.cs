// Records the instruction pointer at each tick of the profiling timer. EventPipe's sampler is not used, because it
// samples a thread only where it can be suspended, and so charges time to the wrong methods.
using System;
using System.Linq;
using System.Runtime.InteropServices;

static unsafe class BenchSampler
{
    const int Room = 0x1000,
        SIGPROF = 27,
        ITIMER_PROF = 2,
        SA_SIGINFO = 4,
        SA_RESTART = 0x10000000,
        Milliseconds = 700;

    /// <summary>The sampled addresses. There are none on a processor other than x64.</summary>
    public static long[] Sample(Action work)
    {
        if (RuntimeInformation.ProcessArchitecture != Architecture.X64)
            return new long[0];
        var samples = (long*)mmap(0, (Room + 1) * 8, 3, 0x22, -1, 0);
        // The handler is written as machine code, because a signal handler cannot be managed code.
        var code = new byte[] { 0x48, 0xB9 }
            .Concat(BitConverter.GetBytes((long)samples))
            .Concat(
                new byte[] // mov rcx, samples
                {
                    0xB8,
                    0x01,
                    0x00,
                    0x00,
                    0x00, // mov eax, 1
                    0xF0,
                    0x0F,
                    0xC1,
                    0x01, // lock xadd [rcx], eax
                    0x25,
                    0xFF,
                    0x0F,
                    0x00,
                    0x00, // and eax, Room - 1
                    0x48,
                    0x8B,
                    0x92,
                    0xA8,
                    0x00,
                    0x00,
                    0x00, // mov rdx, [rdx + the context's RIP]
                    0x48,
                    0x89,
                    0x54,
                    0xC1,
                    0x08, // mov [rcx + rax * 8 + 8], rdx
                    0xC3, // ret
                }
            )
            .ToArray();
        var handler = mmap(0, code.Length, 7, 0x22, -1, 0);
        Marshal.Copy(code, 0, (IntPtr)handler, code.Length);
        var action = new long[19];
        (action[0], action[17]) = (handler, SA_SIGINFO | SA_RESTART);
        sigaction(SIGPROF, action, null);

        setitimer(ITIMER_PROF, new long[] { 0, 1000, 0, 1000 }, null);
        var clock = new BenchClock();
        for (var start = clock.GetTimestamp(); clock.GetTimestamp() - start < Milliseconds * 1_000_000L; )
            work();
        setitimer(ITIMER_PROF, new long[4], null);
        return new Span<long>(samples + 1, (int)Math.Min(Room, samples[0])).ToArray();
    }

    [DllImport("libc.so.6")]
    static extern long mmap(long address, long length, int protection, int flags, int descriptor, long offset);

    [DllImport("libc.so.6")]
    static extern int sigaction(int signal, long[] action, long[] old);

    [DllImport("libc.so.6")]
    static extern int setitimer(int which, long[] timer, long[] old);
}
