using System.Collections.Generic;
using System.Linq;
using System.Text.RegularExpressions;

/// <summary>The methods that either side ran, with how their code differs and which of them they call.</summary>
static class Graph
{
    const int MostMethods = 20_000;
    const int MostOverrides = 12;
    const int MostTerms = 60;

    public static object Describe(Side[] sides)
    {
        var executed = sides.Select(side => side.Executed().Take(MostMethods).ToArray()).ToArray();
        var all = executed.SelectMany(methods => methods).DistinctBy(method => method.Key).ToArray();
        var places = executed
            .Select(methods => methods.Index().DistinctBy(pair => pair.Item.Key).ToDictionary(pair => pair.Item.Key))
            .ToArray();
        var byMember = all.Index().ToLookup(pair => pair.Item.Member, pair => pair.Index);
        var byType = all.Index()
            .Where(pair => pair.Item.Member.Contains(">d__"))
            .ToLookup(pair => TypeOf(pair.Item.Member), pair => pair.Index);
        var overrides = all.Index()
            .Where(pair => pair.Item.IsVirtual)
            .ToLookup(pair => SlotOf(pair.Item.Member), pair => pair.Index);

        // The log does not record which override a virtual call reached, so every override that ran counts, unless
        // there are many.
        IEnumerable<int> Targets(string line) =>
            line.Split(' ', 2) is [not "ldstr", var member] && member.Contains("::")
                ? byMember[member]
                    .Concat(byType[TypeOf(member)])
                    .Concat(
                        line.StartsWith("call")
                        && member.EndsWith(')')
                        && (line.StartsWith("callvirt") || !byMember.Contains(member))
                        && overrides[SlotOf(member)].Count() <= MostOverrides
                            ? overrides[SlotOf(member)]
                            : []
                    )
                : [];

        var methods = all.Select(method =>
            {
                var code = sides
                    .Select(
                        (side, at) =>
                            (
                                places[at].TryGetValue(method.Key, out var own) ? own.Item : side.Find(method.Key)
                            )?.Instructions()
                    )
                    .ToArray();
                var (before, after) = (code[0] ?? [], code[1] ?? []);
                return new
                {
                    key = method.Key,
                    order = places.Select(place => place.TryGetValue(method.Key, out var own) ? own.Index : -1),
                    exists = code.Select(lines => lines is not null),
                    changed = !before.SequenceEqual(after),
                    terms = before
                        .Except(after)
                        .Concat(after.Except(before))
                        .Where(line => line.Contains(' '))
                        .Take(MostTerms)
                        .Select(line => line[..int.Min(line.Length, 160)]),
                    calls = code.Select(lines => (lines ?? []).SelectMany(Targets).Distinct()),
                };
            })
            .ToArray();
        var origins = executed[1]
            .Select(method => method.Module)
            .Distinct()
            .ToDictionary(module => module.Name, module => module.Origin());
        return new { methods, origins };
    }

    static string TypeOf(string member) => member[..member.IndexOf("::")];

    /// <summary>The name, without an interface before it, and the number of parameters.</summary>
    static string SlotOf(string member) =>
        Regex.Match(member, @"([^.:]+)\(([^()]*)\)$") is var match
            ? $"{match.Groups[1]}/{(match.Groups[2].Length == 0 ? 0 : match.Groups[2].Value.Split(',').Length)}"
            : "";
}
