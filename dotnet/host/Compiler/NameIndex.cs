using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json.Nodes;

namespace Reprobot.Host.Compiler;

/// <summary>Finds the namespaces, public types and static methods of a given name in assemblies.</summary>
static class NameIndex
{
    static readonly ConcurrentDictionary<string, ILookup<string, Entry>> assemblies = new();

    sealed record Entry(string Name, string Kind, string Container, int Arity);

    public static JsonArray Find(string[] paths, string[] names) =>
        Describe(paths, index => names.SelectMany(name => index[name]));

    /// <summary>The namespaces that have a type, or an extension method, of a name.</summary>
    public static string[] Namespaces(string[] paths, string name, string kind, int arity) =>
        [
            .. paths
                .SelectMany(path => assemblies.GetOrAdd(path, Read)[name])
                .Where(entry => entry.Kind == kind && entry.Arity == arity)
                .Select(entry => entry.Container)
                .Distinct(),
        ];

    public static JsonArray TypesAndExtensions(string[] paths) =>
        Describe(paths, index =>
            index.SelectMany(entries => entries).Where(entry => entry.Kind is "type" or "extension")
        );

    static JsonArray Describe(string[] paths, Func<ILookup<string, Entry>, IEnumerable<Entry>> select) =>
        paths
            .SelectMany(path =>
                select(assemblies.GetOrAdd(path, Read))
                    .Select(entry => new JsonObject
                    {
                        ["name"] = entry.Name,
                        ["kind"] = entry.Kind,
                        ["container"] = entry.Container,
                        ["arity"] = entry.Arity,
                        ["assembly"] = path,
                    })
            )
            .ToJson();

    static ILookup<string, Entry> Read(string path)
    {
        using var file = new PEReader(File.OpenRead(path));
        var reader = file.GetMetadataReader();
        var entries = new HashSet<Entry>();
        foreach (var handle in reader.TypeDefinitions)
        {
            var type = reader.GetTypeDefinition(handle);
            if ((type.Attributes & TypeAttributes.VisibilityMask) != TypeAttributes.Public)
                continue;
            var space = reader.GetString(type.Namespace);
            var name = reader.GetString(type.Name).Split('`')[0];
            entries.Add(new(space, "namespace", space, 0));
            entries.Add(new(name, "type", space, type.GetGenericParameters().Count));
            const TypeAttributes Static = TypeAttributes.Abstract | TypeAttributes.Sealed;
            if ((type.Attributes & Static) != Static)
                continue;
            foreach (var methodHandle in type.GetMethods())
            {
                var method = reader.GetMethodDefinition(methodHandle);
                if ((method.Attributes & MethodAttributes.MemberAccessMask) != MethodAttributes.Public)
                    continue;
                var methodName = reader.GetString(method.Name);
                entries.Add(
                    IsExtension(reader, method)
                        ? new(methodName, "extension", space, 0)
                        : new(methodName, "static", $"{space}.{name}", 0)
                );
            }
        }
        return entries.ToLookup(entry => entry.Name);
    }

    static bool IsExtension(MetadataReader reader, MethodDefinition method)
    {
        foreach (var handle in method.GetCustomAttributes())
        {
            var constructor = reader.GetCustomAttribute(handle).Constructor;
            var type =
                constructor.Kind == HandleKind.MemberReference
                    ? reader.GetMemberReference((MemberReferenceHandle)constructor).Parent
                    : reader.GetMethodDefinition((MethodDefinitionHandle)constructor).GetDeclaringType();
            var name = type.Kind switch
            {
                HandleKind.TypeReference => reader.GetTypeReference((TypeReferenceHandle)type).Name,
                HandleKind.TypeDefinition => reader.GetTypeDefinition((TypeDefinitionHandle)type).Name,
                _ => default,
            };
            if (reader.StringComparer.Equals(name, "ExtensionAttribute"))
                return true;
        }
        return false;
    }
}
