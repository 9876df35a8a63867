/// <summary>Counts events by topic and key, so that a log of any length comes out as a few rows.</summary>
sealed class Tallies
{
    const int MostKeys = 20_000,
        MostRows = 300;

    sealed class Row(string[] key)
    {
        public readonly string[] Key = key;
        public long Count;
        public double Sum,
            Max;
    }

    readonly Dictionary<string, Dictionary<string, Row>> topics = [];

    /// <summary>Counts an event. Returns true if it is the first with this key.</summary>
    public bool Add(string topic, double value, params string[] key)
    {
        if (!topics.TryGetValue(topic, out var rows))
            topics[topic] = rows = [];
        key = rows.Count < MostKeys || rows.ContainsKey(string.Join('\0', key)) ? key : Others(key);
        var id = string.Join('\0', key);
        if (!rows.TryGetValue(id, out var row))
            rows[id] = row = new Row([.. key.Select(part => Text.Clip(part, 200))]);
        row.Count++;
        row.Sum += value;
        row.Max = Math.Max(row.Max, value);
        return row.Count == 1;
    }

    /// <summary>
    /// The rows of each topic, commonest first. Those past the limit are summed in a last row, so that totals stay
    /// true.
    /// </summary>
    public object Result() =>
        topics.ToDictionary(
            topic => topic.Key,
            topic =>
                topic
                    .Value.Values.OrderByDescending(row => row.Count)
                    .Select((row, index) => (row, place: Math.Min(index, MostRows)))
                    .GroupBy(entry => entry.place, entry => entry.row)
                    .Select(rows => new
                    {
                        key = rows.Key < MostRows ? rows.First().Key : Others(rows.First().Key),
                        count = rows.Sum(row => row.Count),
                        sum = rows.Sum(row => row.Sum),
                        max = rows.Max(row => row.Max),
                    })
        );

    static string[] Others(string[] key) => [.. key.Select(_ => "(others)")];
}

/// <summary>A text file with a cap on its size, and its first lines.</summary>
sealed class Transcript(string path) : IDisposable
{
    const int MostCharacters = 16 << 20,
        ExcerptLines = 15;
    readonly StreamWriter writer =
        path == null ? StreamWriter.Null : new StreamWriter(path, false, new System.Text.UTF8Encoding(false, false));
    long written;

    public List<string> Excerpt { get; } = [];
    public long Lines { get; private set; }
    public bool Cut => written > MostCharacters;

    public void Add(Func<string> describe, bool telling = true)
    {
        Lines++;
        if (Cut)
            return;
        var line = describe().ReplaceLineEndings(" ").TrimEnd();
        writer.WriteLine(line);
        written += line.Length + 1;
        if (telling && Excerpt.Count < ExcerptLines)
            Excerpt.Add(Text.Clip(line, 200));
    }

    public object Result(Tallies tallies, bool broken = false) =>
        new
        {
            count = Lines,
            excerpt = Excerpt,
            cut = Cut || broken,
            tallies = tallies.Result(),
        };

    public void Dispose() => writer.Dispose();
}
