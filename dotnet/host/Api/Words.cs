namespace Reprobot.Host.Api;

static class Words
{
    /// <summary>Joins with spaces the words that are not empty.</summary>
    public static string Join(params IEnumerable<string> words) =>
        string.Join(' ', words.Where(word => word.Length > 0));

    public static string If(bool condition, string word) => condition ? word : "";
}
