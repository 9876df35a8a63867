// Runs the calls that probe a prototype with unusual arguments, and prints one record for each.
namespace Reprobot
{
    using System.Collections;
    using System.Threading;
    using System.Threading.Tasks;

    static class Prober
    {
        const int MostItems = 5;

        public static void Do(Action call) =>
            Report(() =>
            {
                call();
                return "returns";
            });

        public static void Get<T>(Func<T> call) => Report(() => "returns " + Show(call()));

        static void Report(Func<string> call)
        {
            var said = "does not return";
            var thread = new Thread(() =>
            {
                try
                {
                    said = call();
                }
                catch (Exception error)
                {
                    said =
                        "throws "
                        + error.GetType().Name
                        + (error is ArgumentException { ParamName: { } name } ? $" ({name})" : "");
                }
            })
            {
                IsBackground = true,
            };
            thread.Start();
            var returned = thread.Join(3000);
            Console.Write("\u001e" + said.ReplaceLineEndings(" ") + "\n");
            // A call that does not return ends the process: its thread cannot be stopped, and would slow the later
            // calls.
            if (!returned)
                Environment.Exit(0);
        }

        // Enumerates a lazy sequence and waits for a task, since neither has done its work before that.
        static string Show(object value)
        {
            if (value?.GetType() is { } type && type.Name.StartsWith("ValueTask"))
                value = type.GetMethod("AsTask").Invoke(value, null);
            if (value is Task task)
            {
                task.GetAwaiter().GetResult();
                return task.GetType().GetProperty("Result") is { PropertyType.Name: not "VoidTaskResult" } result
                    ? Show(result.GetValue(task))
                    : "a finished task";
            }
            if (value is string text)
                return "\"" + (text.Length > 60 ? text[..60] + "…" : text) + "\"";
            if (value is IEnumerable items)
                return "["
                    + string.Join(
                        ", ",
                        items
                            .Cast<object>()
                            .Take(MostItems + 1)
                            .Select((item, at) => at < MostItems ? Convert.ToString(item) : "…")
                    )
                    + "]";
            var shown = value is bool flag
                ? (flag ? "true" : "false")
                : Convert.ToString(value ?? "null", System.Globalization.CultureInfo.InvariantCulture);
            return shown == value?.GetType().ToString() ? "an instance"
                : shown.Length > 80 ? shown[..80] + "…"
                : shown;
        }
    }
}
