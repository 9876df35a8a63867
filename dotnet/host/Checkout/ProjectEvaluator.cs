using System.Text.Json.Nodes;
using Microsoft.Build.Construction;
using Microsoft.Build.Definition;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Evaluation.Context;

namespace Reprobot.Host.Checkout;

/// <summary>
/// Evaluates project files with MSBuild, in a sandbox of their own. SDKs are left out: many come as packages,
/// which only a restore fetches. The files that an SDK would import from the repository are imported here.
/// </summary>
static class ProjectEvaluator
{
    // With more projects than this, as in dotnet/runtime, evaluating the shared files for each would take many minutes.
    const int MostWithSharedFiles = 1000;

    static readonly string[] Properties =
    [
        "OutputType",
        "IsTestProject",
        "IsRoslynComponent",
        "IsPackable",
        "PackageId",
        "AssemblyName",
        "RepositoryUrl",
        "PackageProjectUrl",
        "EnableDefaultCompileItems",
    ];
    const ProjectLoadSettings Lenient =
        ProjectLoadSettings.IgnoreMissingImports
        | ProjectLoadSettings.IgnoreEmptyImports
        | ProjectLoadSettings.IgnoreInvalidImports;

    /// <summary>Prints one JSON object a line, for each project under the root.</summary>
    public static void Run(string root)
    {
        var files = Directory.GetFiles(
            root,
            "*.csproj",
            new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }
        );
        using var collection = new ProjectCollection(new Dictionary<string, string> { ["Configuration"] = "Release" });
        var context = EvaluationContext.Create(EvaluationContext.SharingPolicy.Shared);
        var options = new ProjectOptions
        {
            ProjectCollection = collection,
            EvaluationContext = context,
            LoadSettings = Lenient,
        };
        foreach (var file in files.Order(StringComparer.Ordinal))
        {
            var facts = new JsonObject { ["path"] = Path.GetRelativePath(root, file) };
            try
            {
                var xml = ProjectRootElement.Open(file, collection);
                facts["sdks"] = TakeSdks(xml).ToJson();
                Describe(Evaluate(xml, options, files.Length <= MostWithSharedFiles), root, facts);
            }
            catch (Exception)
            {
                // A project that cannot be evaluated is not an error here, since its build will report the problem.
            }
            collection.UnloadAllProjects();
            Console.WriteLine(facts.ToJsonString());
        }
    }

    static string[] TakeSdks(ProjectRootElement xml)
    {
        var imports = xml.Imports.Where(import => import.Sdk.Length > 0).ToArray();
        var elements = xml.Children.OfType<ProjectSdkElement>().ToArray();
        string[] named =
        [
            .. xml.Sdk.Split(';'),
            .. imports.Select(import => import.Sdk),
            .. elements.Select(element => element.Name),
        ];
        foreach (var element in imports.Concat<ProjectElement>(elements))
            element.Parent.RemoveChild(element);
        xml.Sdk = "";
        return [.. named.Select(name => name.Split('/')[0].Trim()).Where(name => name.Length > 0)];
    }

    static Project Evaluate(ProjectRootElement xml, ProjectOptions options, bool withSharedFiles)
    {
        if (!withSharedFiles)
            return Project.FromProjectRootElement(xml, options);
        ProjectImportElement Nearest(string name)
        {
            var file = $"$([MSBuild]::GetPathOfFileAbove('{name}', '$(MSBuildProjectDirectory)'))";
            var import = xml.CreateImportElement(file);
            import.Condition = $"Exists({file})";
            return import;
        }
        // The SDK's defaults, which project files build their own values on.
        var defaults = xml.CreatePropertyGroupElement();
        xml.PrependChild(defaults);
        foreach (var name in (string[])["AssemblyName", "RootNamespace"])
            defaults.AddProperty(name, "$(MSBuildProjectName)").Condition = $"'$({name})' == ''";
        ProjectImportElement[] shared =
        [
            Nearest("Directory.Packages.props"),
            Nearest("Directory.Build.props"),
            Nearest("Directory.Build.targets"),
        ];
        xml.PrependChild(shared[0]);
        xml.PrependChild(shared[1]);
        xml.AppendChild(shared[2]);
        try
        {
            return Project.FromProjectRootElement(xml, options);
        }
        catch (Exception)
        {
            // Try again without the shared files, since one of them may rely on a property that only its SDK sets.
            foreach (var import in shared)
                xml.RemoveChild(import);
            return Project.FromProjectRootElement(xml, options);
        }
    }

    static void Describe(Project project, string root, JsonObject facts)
    {
        // Conditions are ignored for files: most choose by the target framework, and any of those may be built.
        var elements = project.GetLogicalProject().OfType<ProjectItemElement>().ToArray();
        IEnumerable<string> Paths(params string[] types) =>
            elements.Where(item => types.Contains(item.ItemType)).SelectMany(item => PathsOf(item, project, root));
        var imported = project
            .Imports.Select(import => import.ImportedProject.FullPath)
            .Where(file => !Path.GetFileName(file).StartsWith("Directory."));
        var packages = project
            .GetItems("PackageReference")
            .Concat(project.GetItemsIgnoringCondition("PackageReference").Where(item => !item.IsImported));
        facts["packages"] = packages.Select(item => item.EvaluatedInclude).Distinct().ToJson();
        // Conditions are ignored for packages too, since those on the target framework or an SDK property cannot be
        // decided here.
        facts["restores"] = elements
            .Where(item => item.ItemType is "PackageReference" or "GlobalPackageReference" or "PackageDownload")
            .SelectMany(item =>
                project
                    .ExpandString(item.Include)
                    .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            )
            .Distinct()
            .ToJson();
        facts["references"] = ProjectReferences(project, elements, root).Distinct().ToJson();
        facts["compiles"] = Paths("Compile").Distinct().ToJson();
        facts["includes"] = Paths("Compile", "EmbeddedResource")
            .Concat(imported.Select(file => Path.GetRelativePath(root, file)))
            .Distinct()
            .ToJson();
        var properties = new JsonObject();
        foreach (var name in Properties)
            properties[name] = project.GetPropertyValue(name);
        facts["properties"] = properties;
    }

    /// <summary>
    /// A project's references. Conditions in shared files are respected, because they say which projects get the
    /// reference.
    /// </summary>
    static IEnumerable<string> ProjectReferences(Project project, ProjectItemElement[] elements, string root)
    {
        var holding = project.GetItems("ProjectReference").Select(item => item.Xml).ToHashSet();
        return elements
            .Where(item =>
                item.ItemType == "ProjectReference" && (item.ContainingProject == project.Xml || holding.Contains(item))
            )
            .SelectMany(item => PathsOf(item, project, root));
    }

    /// <summary>Relative to the root. A path behind a property that has no value here begins with a star.</summary>
    static IEnumerable<string> PathsOf(ProjectItemElement item, Project project, string root) =>
        item
            .Include.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(written =>
            {
                var own = written.Replace("$(MSBuildThisFileDirectory)", item.ContainingProject.DirectoryPath + "/");
                var unknown =
                    own.StartsWith("$(")
                    && !own.StartsWith("$([")
                    && project.GetPropertyValue(own[2..].Split(')', '.')[0]).Length == 0;
                return project
                    .ExpandString(own)
                    .Replace('\\', '/')
                    .Split(';', StringSplitOptions.RemoveEmptyEntries)
                    .Select(path =>
                        unknown
                            ? $"*/{path.TrimStart('.', '/')}"
                            : Path.GetRelativePath(root, Path.GetFullPath(path, project.DirectoryPath))
                    );
            });
}
