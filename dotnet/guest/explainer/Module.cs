using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection.Metadata;
using System.Text.RegularExpressions;
using ICSharpCode.Decompiler.Metadata;

/// <summary>An assembly's methods, under keys that stay the same from one version to the next.</summary>
sealed class Module
{
    readonly Dictionary<string, TypeDefinitionHandle> types = [];
    readonly ILookup<string, TypeDefinitionHandle> unnumbered;
    readonly Dictionary<TypeDefinitionHandle, Method[]> methods = [];

    public Module(string name, PEFile file)
    {
        (Name, File, Names) = (name, file, new Names(file.Metadata));
        foreach (var type in file.Metadata.TypeDefinitions)
            types.TryAdd(Names.OfType(type), type);
        unnumbered = types.ToLookup(type => Names.Unnumbered(type.Key), type => type.Value);
    }

    public string Name { get; }
    public PEFile File { get; }
    public Names Names { get; }

    Method[] MethodsOf(TypeDefinitionHandle type)
    {
        if (!methods.TryGetValue(type, out var found))
            methods[type] = found = [
                .. File.Metadata.GetTypeDefinition(type).GetMethods().Select(method => new Method(this, method)),
            ];
        return found;
    }

    public Method Find(string key) =>
        unnumbered[key[(key.IndexOf('|') + 1)..key.IndexOf("::")]]
            .SelectMany(MethodsOf)
            .FirstOrDefault(method => method.Key == key);

    /// <summary>
    /// Finds a method by the name that the runtime logs for it, since that log has no metadata tokens.
    /// </summary>
    public Method Find(string type, string name, string parameters)
    {
        if (!types.TryGetValue(type, out var handle))
            return null;
        var flat = parameters;
        for (var shorter = ""; shorter != flat; flat = Regex.Replace(flat, @"<[^<>]*>|\[[^\[\]]*\]|\([^()]*\)", ""))
            shorter = flat;
        var count = parameters == "" ? 0 : flat.Split(',').Length;
        var words = Words(parameters);
        return MethodsOf(handle)
            .Where(method => method.Name == name && method.Parameters.Length == count)
            .MaxBy(method =>
                Words(string.Join(',', method.Parameters)) is var own
                    ? 2 * own.Intersect(words).Count() - own.Length
                    : 0
            );
    }

    static string[] Words(string signature) =>
        [
            .. Regex
                .Matches(
                    signature
                        .ToLowerInvariant()
                        .Replace("float64", "double")
                        .Replace("float32", "single")
                        .Replace("uint8", "byte")
                        .Replace("boolean", "bool"),
                    @"!+\d+|\w+|\[\]|[&*]"
                )
                .Select(match => match.Value)
                .Distinct(),
        ];

    /// <summary>The repository and the commit that the assembly was built from, if it records them.</summary>
    public string[] Origin()
    {
        var reader = File.Metadata;
        var values = reader
            .GetAssemblyDefinition()
            .GetCustomAttributes()
            .Select(attribute =>
                System.Text.Encoding.UTF8.GetString(reader.GetBlobBytes(reader.GetCustomAttribute(attribute).Value))
            );
        string First(string pattern) =>
            values.Select(value => Regex.Match(value, pattern)).FirstOrDefault(match => match.Success)?.Groups[1].Value
            ?? "";
        return [First(@"(?s)RepositoryUrl.\w*?(https://[\w./-]+)"), First(@"[+.]([\da-f]{40})")];
    }
}
