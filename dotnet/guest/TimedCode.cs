// Runs the program above as far as one of its timed parts, and hands that part to BenchmarkDotNet.
static class TimedCode
{
    static readonly System.Threading.SemaphoreSlim reached = new(0),
        released = new(0);
    static System.Threading.Thread program;
    static (int Part, int Visits) wanted;
    static object outcome;
    static System.Globalization.CultureInfo culture;

    sealed class Abandoned : System.Exception { }

    public static T Reach<T>(int part, int visit)
    {
        if (program != null)
        {
            released.Release();
            program.Join();
        }
        (wanted, outcome) = ((part, visit), null);
        program = new System.Threading.Thread(Start, 8 << 20) { IsBackground = true };
        program.Start();
        reached.Wait();
        System.Globalization.CultureInfo.CurrentCulture = culture ?? System.Globalization.CultureInfo.CurrentCulture;
        return outcome is T code
            ? code
            : throw outcome as System.Exception ?? new System.Exception("The program ended before the timed code.");
    }

    static void Start()
    {
        var main = typeof(TimedCode).Assembly.EntryPoint;
        try
        {
            main.Invoke(null, main.GetParameters().Length == 0 ? null : new object[] { new string[0] });
        }
        catch (System.Exception error)
        {
            outcome ??= error;
        }
        if (wanted.Part != 0)
            reached.Release();
    }

    /// <summary>
    /// Hands over a timed part. The program then blocks here, so that the resources that it has opened stay open.
    /// </summary>
    public static void Offer(int part, System.Delegate code)
    {
        if (wanted.Part == 0 && System.Threading.Thread.CurrentThread == program)
            throw new Abandoned();
        if (part != wanted.Part || --wanted.Visits > 0)
            return;
        (wanted, outcome, culture) = (default, code, System.Globalization.CultureInfo.CurrentCulture);
        reached.Release();
        released.Wait();
        throw new Abandoned();
    }

    /// <summary>Keeps the JIT from dropping a result that nothing reads.</summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    public static void Keep<T>(T value) { }
}
