// Finds the methods that patterns name, and has the JIT compile them: one that is always inlined has no listing otherwise.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Threading;

namespace Reprobot.Probe
{
    internal static class Methods
    {
        const BindingFlags Declared =
            BindingFlags.Public
            | BindingFlags.NonPublic
            | BindingFlags.Instance
            | BindingFlags.Static
            | BindingFlags.DeclaredOnly;
        const int Most = 200;
        const int MemberRefs = 0x0A000000,
            MethodSpecs = 0x2B000000;

        static string ownNames;

        public static void Start(string patterns, string step, string own, string listFile)
        {
            ownNames = own;
            if (step == "exit")
            {
                AppDomain.CurrentDomain.ProcessExit += (sender, args) => Compile(patterns);
                AppDomain.CurrentDomain.UnhandledException += (sender, args) => Compile(patterns);
                return;
            }
            // Tier 1 code is compiled in the background and cannot be forced, so the process waits for it before it
            // exits.
            if (step == "settle")
            {
                AppDomain.CurrentDomain.ProcessExit += (sender, args) => Thread.Sleep(500);
                return;
            }
            if (step == "start")
                Compile(patterns);
            else
                List(patterns, listFile);
            Environment.Exit(0);
        }

        static Assembly[] Own() =>
            ownNames
                .Split(':')
                .Select(file => Try(() => Assembly.LoadFrom(file)))
                .Where(assembly => assembly != null)
                .ToArray();

        static void List(string patterns, string file)
        {
            string Line(string kind, MethodBase method) =>
                string.Join("\t", kind, method.DeclaringType.FullName, method.Name, SourceName(method));
            var found = Find(patterns).Select(method => Line("found", method));
            var own = Own().SelectMany(TypesOf).SelectMany(MethodsOf).Select(method => Line("own", method)).Take(5000);
            File.WriteAllLines(file, found.Concat(own).Distinct());
        }

        static void Compile(string patterns)
        {
            var found = Find(patterns).ToArray();
            var used = found.Any(method => method.ContainsGenericParameters)
                ? Own().SelectMany(Instantiations).ToArray()
                : new MethodBase[0];
            foreach (var method in found.SelectMany(method => Closed(method, used)))
            {
                var arguments = method
                    .DeclaringType.GetGenericArguments()
                    .Concat(method.IsGenericMethod ? method.GetGenericArguments() : Type.EmptyTypes);
                Try(() =>
                {
                    RuntimeHelpers.PrepareMethod(
                        method.MethodHandle,
                        arguments.Select(type => type.TypeHandle).ToArray()
                    );
                    return method;
                });
            }
        }

        static IEnumerable<MethodBase> Find(string patterns) =>
            patterns
                .Split(' ')
                .SelectMany(pattern =>
                {
                    var parts = pattern.Split(':');
                    var name = Glob(parts.Last(), "^");
                    var owner = Glob(parts.Length > 1 ? parts[0] : "*", "(^|\\.)");
                    MethodBase[] In(IEnumerable<Assembly> assemblies) =>
                        assemblies
                            .SelectMany(TypesOf)
                            .Where(type => owner.IsMatch(OwnerName(type)))
                            .SelectMany(MethodsOf)
                            .Where(method => name.IsMatch(method.Name) || name.IsMatch(SourceName(method)))
                            .Take(Most)
                            .ToArray();
                    var own = In(Own());
                    // A name with no class is looked up only in the program, because one such as Add would match
                    // hundreds of library methods.
                    return own.Length > 0 || parts.Length == 1 ? own : In(Libraries());
                });

        static Regex Glob(string pattern, string start) =>
            new Regex(start + string.Join(".*", pattern.Split('*').Select(Regex.Escape)) + "$");

        static IEnumerable<Assembly> Libraries() =>
            Own()
                .SelectMany(assembly => assembly.GetReferencedAssemblies())
                .Select(name => Try(() => Assembly.Load(name)))
                .Append(typeof(object).Assembly)
                .Where(assembly => assembly != null)
                .Distinct();

        // A type's name as the source writes it, without arity and without compiler-generated classes.
        static string OwnerName(Type type) =>
            type.DeclaringType == null
                ? (type.Namespace == null ? "" : type.Namespace + ".") + type.Name.Split('`')[0]
                : OwnerName(type.DeclaringType) + (type.Name.StartsWith("<") ? "" : "." + type.Name.Split('`')[0]);

        // A local function goes by its own name. A lambda, a state machine and top-level code go by their method's.
        static string SourceName(MethodBase method)
        {
            var name =
                method.Name == "MoveNext" && method.DeclaringType.Name.StartsWith("<")
                    ? method.DeclaringType.Name
                    : method.Name;
            var local = Regex.Match(name, @">g__(\w+)\|");
            if (local.Success)
                return local.Groups[1].Value;
            var outer = Regex.Match(name, @"^<+(\w+)>");
            return outer.Success
                ? outer.Groups[1].Value
                : name.Substring(name.LastIndexOf('.') is var dot && dot > 0 ? dot + 1 : 0);
        }

        static IEnumerable<Type> TypesOf(Assembly assembly)
        {
            Type[] types;
            try
            {
                types = assembly.GetTypes();
            }
            catch (ReflectionTypeLoadException error)
            {
                types = error.Types;
            }
            return types.Where(type => type != null && Try(() => OwnerName(type))?.StartsWith("Reprobot.") == false);
        }

        static IEnumerable<MethodBase> MethodsOf(Type type) =>
            type.GetMethods(Declared)
                .Concat<MethodBase>(type.GetConstructors(Declared))
                .Where(method => !method.IsAbstract);

        // The methods that an assembly calls with type arguments of its own choice.
        static IEnumerable<MethodBase> Instantiations(Assembly assembly)
        {
            foreach (var table in new[] { MemberRefs, MethodSpecs })
                for (var row = 1; ; row++)
                {
                    MemberInfo member = null;
                    try
                    {
                        member = assembly.ManifestModule.ResolveMember(table + row);
                    }
                    catch (ArgumentOutOfRangeException)
                    {
                        break;
                    }
                    catch (Exception) { }
                    if (member is MethodBase method && !method.ContainsGenericParameters)
                        yield return method;
                }
        }

        static IEnumerable<MethodBase> Closed(MethodBase method, MethodBase[] used)
        {
            if (!method.ContainsGenericParameters)
                return new[] { method };
            var called = used.Where(other => other.HasSameMetadataDefinitionAs(method)).ToArray();
            if (called.Length > 0)
                return called;
            return new[] { typeof(int), typeof(string) }
                .Select(type => Try(() => Instantiate(method, type)))
                .Where(closed => closed != null)
                .Take(1);
        }

        static MethodBase Instantiate(MethodBase method, Type argument)
        {
            Type[] Fill(Type[] parameters) => parameters.Select(_ => argument).ToArray();
            var owner = method.DeclaringType;
            if (owner.ContainsGenericParameters)
                method = MethodBase.GetMethodFromHandle(
                    method.MethodHandle,
                    owner.MakeGenericType(Fill(owner.GetGenericArguments())).TypeHandle
                );
            return method.IsGenericMethodDefinition
                ? ((MethodInfo)method).MakeGenericMethod(Fill(method.GetGenericArguments()))
                : method;
        }

        static T Try<T>(Func<T> work)
            where T : class
        {
            try
            {
                return work();
            }
            catch (Exception)
            {
                return null;
            }
        }
    }
}
