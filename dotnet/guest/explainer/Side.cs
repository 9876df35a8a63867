using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using ICSharpCode.Decompiler;
using ICSharpCode.Decompiler.CSharp;
using ICSharpCode.Decompiler.Metadata;

/// <summary>The assemblies of one version, and the methods that a run on it compiled.</summary>
sealed class Side(string root)
{
    // As in "7f00 1a instance void [System.Linq] System.Linq.Set`1[int]::Add(!0)[QuickJitted]".
    static readonly Regex Entry = new(@"\[([\w.-]+)\] ([^ \[:]+)[^:]*::([^(]+)\((.*)\)(\[\w+\])?$");

    // Of two assemblies with one name, a package's goes before the framework's.
    readonly string[] folders = [.. Directory.GetDirectories(root).Order()];
    readonly Dictionary<string, Module> modules = [];
    readonly Dictionary<string, CSharpDecompiler> decompilers = [];

    public Module Open(string assembly)
    {
        if (!modules.TryGetValue(assembly, out var module))
        {
            var file = folders.Select(folder => $"{folder}/{assembly}.dll").FirstOrDefault(File.Exists);
            modules[assembly] = module = file is null
                ? null
                : new Module(assembly, new PEFile(file, PEStreamOptions.Default));
        }
        return module;
    }

    /// <summary>The methods that ran, in the order of their first calls.</summary>
    public IEnumerable<Method> Executed() =>
        File.ReadLines(root + "/methods.map")
            .Select(line => Entry.Match(line))
            .Where(match => match.Success)
            .Select(match =>
                Open(match.Groups[1].Value)?.Find(match.Groups[2].Value, match.Groups[3].Value, match.Groups[4].Value)
            )
            .Where(method => method is not null)
            .Distinct();

    public Method Find(string key) => Open(key[..key.IndexOf('|')])?.Find(key);

    public string Decompile(string key)
    {
        if (Find(key) is not { } method)
            return "";
        try
        {
            if (!decompilers.TryGetValue(method.Module.Name, out var decompiler))
            {
                var file = method.Module.File;
                var resolver = new UniversalAssemblyResolver(file.FileName, false, file.DetectTargetFrameworkId());
                foreach (var folder in folders)
                    resolver.AddSearchDirectory(folder);
                var settings = new DecompilerSettings
                {
                    ThrowOnAssemblyResolveErrors = false,
                    ShowXmlDocumentation = false,
                    NullableReferenceTypes = false,
                };
                decompilers[method.Module.Name] = decompiler = new(file, resolver, settings);
            }
            return decompiler.DecompileAsString((EntityHandle)method.Handle);
        }
        catch (Exception error) when (error is DecompilerException or BadImageFormatException)
        {
            return null;
        }
    }
}
