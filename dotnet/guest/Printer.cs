static class ReproPrinter
{
    public static T Dump<T>(this T value, string name = null)
    {
        object shown = value;
        if (value is System.Collections.IEnumerable items && !(value is string))
            shown = "[" + string.Join(", ", System.Linq.Enumerable.Take(System.Linq.Enumerable.Cast<object>(items), 100)) + "]";
        System.Console.WriteLine((name == null ? "" : name + " = ") + (shown ?? "null"));
        return value;
    }
}
