// Finds the cases of /app/Repro.dll with BenchmarkDotNet, and lists them or runs one in this process.
// Usage: list | measure CASE | profile CASE. The answer is one line of JSON after a record separator.
using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

static class BenchRunner
{
    const int MostListed = 2000;
    const int LongestName = 300;

    static void Main(string[] args)
    {
        // BenchmarkDotNet asks for newer versions of some assemblies than it needs, and the runtime's own must stay.
        AppDomain.CurrentDomain.AssemblyResolve += (_, wanted) =>
            new AssemblyName(wanted.Name) is { Version: not null } name
            && wanted.RequestingAssembly?.GetName().Name != "Repro"
                ? Assembly.Load(name.Name)
                : null;
        Console.SetOut(TextWriter.Null);
        Console.SetError(TextWriter.Null);
        // Benchmarks read their data relative to the current folder, and some write there.
        foreach (var entry in Directory.GetFileSystemEntries("/app"))
            symlink(entry, "/work/" + Path.GetFileName(entry));
        try
        {
            if (args[0] == "list")
                Answer("cases", List(Methods().SelectMany(Names).Take(MostListed).Select(Text)));
            var profile = args[0] == "profile" ? new BenchProfile() : null;
            var path = args[1].Split('(', '#')[0].TrimEnd();
            var chosen = Methods()
                .Where(found =>
                    path.EndsWith("." + found.Method.Name, StringComparison.Ordinal)
                    && path.Contains(found.Type.Name.Split('`')[0])
                )
                .SelectMany(Cases)
                .FirstOrDefault(found => found.Name == args[1])
                .Case;
            if (chosen == null)
                Answer("error", Text("it has no such case"));
            Run(chosen, profile);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    static IEnumerable<(Type Type, MethodInfo Method)> Methods() =>
        from open in Assembly.LoadFrom("/app/Repro.dll").GetTypes()
        where !open.IsAbstract && open.GetMethods().Any(IsBenchmark)
        from type in Closed(open)
        from method in type.GetMethods().Where(IsBenchmark)
        select (type, method);

    /// <summary>
    /// The names of a method's cases. If its arguments cannot be created, it is still listed, so that only that case
    /// fails.
    /// </summary>
    static IEnumerable<string> Names((Type Type, MethodInfo Method) found)
    {
        try
        {
            return Cases(found).Select(one => one.Name).ToArray();
        }
        catch (Exception)
        {
            return new[] { found.Type.Name + "." + found.Method.Name };
        }
    }

    static IEnumerable<(string Name, BenchmarkCase Case)> Cases((Type Type, MethodInfo Method) found)
    {
        var seen = new Dictionary<string, int>();
        var cases = BenchmarkConverter
            .MethodsToBenchmarks(found.Type, new[] { found.Method }, ManualConfig.CreateEmpty())
            .BenchmarksCases;
        // BenchmarkDotNet repeats every case for each job on the class. Those jobs are not used here, so one copy is
        // kept.
        foreach (var one in cases.Where(one => one.Job == cases[0].Job))
        {
            var name = FullNameProvider.GetBenchmarkName(one).Replace('\0', ' ');
            name = Encoding.UTF8.GetString(
                Encoding.UTF8.GetBytes(name.Length > LongestName ? name.Substring(0, LongestName) + "…" : name)
            );
            seen[name] = seen.TryGetValue(name, out var count) ? count + 1 : 1;
            yield return (count == 0 ? name : name + " #" + (count + 1), one);
        }
    }

    static bool IsBenchmark(MethodInfo method) => method.IsDefined(typeof(BenchmarkAttribute));

    static IEnumerable<Type> Closed(Type type) =>
        type.IsGenericTypeDefinition
            ? type.GetCustomAttributes<GenericTypeArgumentsAttribute>()
                .Select(given => type.MakeGenericType(given.GenericTypeArguments))
            : new[] { type };

    // Runs BenchmarkDotNet's own steps, but skips its machine survey and reports, which take most of a short run.
    static void Run(BenchmarkCase given, BenchProfile profile)
    {
        var once = given.Descriptor.IterationSetupMethod != null || given.Descriptor.IterationCleanupMethod != null;
        var calls = given.Job.HasValue(RunMode.InvocationCountCharacteristic) ? given.Job.Run.InvocationCount : 1;
        var stages = new BenchStages(
            once ? calls : 0,
            profile == null ? null : work => profile.Take(given.Descriptor.WorkloadMethod, work)
        );
        var job = Job
            .Default.WithStrategy(RunStrategy.Monitoring)
            .WithUnrollFactor(1)
            .WithGcForce(once)
            .WithClock(stages.Clock)
            .WithEngineFactory(stages);
        var benchmark = BenchmarkCase.Create(given.Descriptor, job, given.Parameters, given.Config);
        var info = new BenchmarkBuildInfo(benchmark, benchmark.Config, 0);
        var partition = new BuildPartition(new[] { info }, EngineParameters.DefaultResolver);
        var project = new InProcessEmitGenerator().GenerateProject(partition, NullLogger.Instance, "/work");
        var built = new InProcessEmitBuilder().Build(project, partition, NullLogger.Instance);
        if (!built.IsBuildSuccess)
            Answer("error", Text(built.ErrorMessage));
        var runnable = ((InProcessEmitArtifactsPath)built.ArtifactsPaths).GeneratedAssembly.GetType(
            "BenchmarkDotNet.Autogenerated.Runnable_" + info.Id
        );
        runnable
            .GetMethod("Run", BindingFlags.Static | BindingFlags.Public)
            .Invoke(null, new object[] { benchmark, new NoAcknowledgementConsoleHost() });
        Answer("error", Text("BenchmarkDotNet refused to run it"));
    }

    public static void Fail(Exception error)
    {
        while (
            (error is TargetInvocationException || error is TypeInitializationException || error is AggregateException)
            && error.InnerException != null
        )
            error = error.InnerException;
        Answer("error", Text(error.GetType().Name + ": " + error.Message));
    }

    /// <summary>
    /// Prints the answer and ends the process, even if the benchmark has left threads or exit handlers.
    /// </summary>
    public static void Answer(string kind, string json)
    {
        using (var output = Console.OpenStandardOutput())
            output.Write(Encoding.UTF8.GetBytes("\u001e{\"" + kind + "\":" + json + "}\n"));
        _exit(0);
    }

    // JSON is written by hand, because System.Text.Json may be what the benchmark measures.
    public static string Text(string text) =>
        "\""
        + string.Concat(
            text.Select(c =>
                c < ' ' || c > '~' || c == '"' || c == '\\' ? "\\u" + ((int)c).ToString("x4") : c.ToString()
            )
        )
        + "\"";

    public static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string List(IEnumerable<string> items) => "[" + string.Join(",", items) + "]";

    public static string Fields(params (string Name, string Json)[] fields) =>
        "{" + string.Join(",", fields.Select(one => Text(one.Name) + ":" + one.Json)) + "}";

    [DllImport("libc.so.6")]
    static extern int symlink(string target, string link);

    [DllImport("libc.so.6")]
    static extern void _exit(int code);
}
