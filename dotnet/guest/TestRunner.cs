// Runs a report's xunit, NUnit or MSTest tests, or its benchmarks. It finds their attributes by name, so it needs no
// reference to any of them. At the end it rethrows the first failure, so that the run shows it.
#nullable disable
namespace Reprobot.Testing
{
    using System;
    using System.Collections;
    using System.Collections.Generic;
    using System.Globalization;
    using System.Linq;
    using System.Reflection;
    using System.Runtime.ExceptionServices;
    using System.Threading.Tasks;

    internal static class TestRunner
    {
        const BindingFlags Members =
            BindingFlags.Public
            | BindingFlags.NonPublic
            | BindingFlags.Instance
            | BindingFlags.Static
            | BindingFlags.FlattenHierarchy;
        static readonly string[] Tests =
        {
            "Fact",
            "Theory",
            "Test",
            "TestCase",
            "TestCaseSource",
            "TestMethod",
            "DataTestMethod",
            "Benchmark",
        };
        static Exception firstFailure;
        static int ran;

        sealed class Row
        {
            public object[] Arguments;
            public object Source;
        }

        static void Main()
        {
            foreach (var type in typeof(TestRunner).Assembly.GetTypes())
            {
                if ((type.IsAbstract && !type.IsSealed) || type.ContainsGenericParameters)
                    continue;
                var tests = Marked(type, Tests).Where(test => !IsSkipped(test)).ToArray();
                if (tests.Length > 0)
                    RunClass(type, tests);
            }
            if (ran == 0)
                Console.WriteLine("No test ran.");
            if (firstFailure != null)
                ExceptionDispatchInfo.Capture(firstFailure).Throw();
        }

        static void RunClass(Type type, MethodInfo[] tests)
        {
            // NUnit shares one instance among a class's tests; the others make one for each.
            var shared = Find(tests[0], "Test", "TestCase", "TestCaseSource").Any() ? Create(type) : null;
            CallAll(type, shared, "OneTimeSetUp", "ClassInitialize");
            foreach (var test in tests)
            foreach (var row in Rows(type, test))
                Report(test, row, () => RunRow(type, shared, test, row));
            CallAll(type, shared, "OneTimeTearDown", "ClassCleanup");
        }

        static void Report(MethodInfo test, Row row, Action run)
        {
            var name =
                test.Name
                + (row.Arguments.Length == 0 ? "" : "(" + string.Join(", ", row.Arguments.Select(Show)) + ")");
            var isolation = Type.GetType(
                "NUnit.Framework.Internal.TestExecutionContext+IsolatedContext, nunit.framework"
            );
            try
            {
                using (isolation == null ? null : (IDisposable)Activator.CreateInstance(isolation))
                    run();
            }
            catch (Exception error) when (error.GetType().Name != "SuccessException")
            {
                if (error.GetType().Name.Contains("Ignore") || error.GetType().Name.Contains("Inconclusive"))
                    return;
                ran++;
                firstFailure ??= error;
                Console.WriteLine("Failed " + name + ": " + error.GetType().FullName + ": " + error.Message.Trim());
                return;
            }
            catch
            {
                // NUnit's Assert.Pass reports success by throwing.
            }
            ran++;
            Console.WriteLine("Passed " + name);
        }

        static void RunRow(Type type, object shared, MethodInfo test, Row row)
        {
            var instance = shared ?? Create(type);
            var lifetime = type.GetInterface("IAsyncLifetime");
            if (lifetime != null)
                Call(lifetime.GetMethod("InitializeAsync"), instance);
            SetBenchmarkParameters(type, instance);
            CallAll(type, instance, "GlobalSetup");
            CallAll(type, instance, "SetUp", "TestInitialize", "IterationSetup");
            var expected = Find(test, "ExpectedException")
                .Select(attribute => (Type)Get(attribute, "ExceptionType"))
                .FirstOrDefault();
            try
            {
                var result = Call(test, instance, row.Arguments);
                if (expected != null)
                    throw new AssertFailedException("Expected " + expected + ", and nothing was thrown.");
                var wanted = Get(row.Source, "ExpectedResult");
                if (
                    Get(row.Source, "HasExpectedResult") is true
                    && !Equals(result, Convert(wanted, result?.GetType() ?? typeof(object)))
                )
                    throw new AssertFailedException("Expected: " + Show(wanted) + " But was: " + Show(result));
            }
            catch (Exception error) when (error.GetType() == expected) { }
            finally
            {
                CallAll(type, instance, "TearDown", "TestCleanup");
                if (lifetime?.GetMethod("DisposeAsync") is MethodInfo dispose)
                    Call(dispose, instance);
                if (shared == null)
                    (instance as IDisposable)?.Dispose();
            }
        }

        static void SetBenchmarkParameters(Type type, object instance)
        {
            foreach (var member in type.GetMembers())
            foreach (
                var value in Find(member, "Params")
                    .Select(attribute => ((object[])Get(attribute, "Values")).FirstOrDefault())
            )
            {
                if (member is FieldInfo field)
                    field.SetValue(instance, Convert(value, field.FieldType));
                if (member is PropertyInfo property)
                    property.SetValue(instance, Convert(value, property.PropertyType));
            }
        }

        static IEnumerable<Row> Rows(Type type, MethodInfo test)
        {
            var rows = new List<Row>();
            foreach (var attribute in test.GetCustomAttributes())
            {
                var name = attribute.GetType().Name;
                if (name == "TestCaseAttribute")
                    rows.Add(RowOf(attribute));
                else if (name == "ArgumentsAttribute")
                    rows.Add(RowOf(Get(attribute, "Values")));
                else if (name == "TestCaseSourceAttribute")
                    rows.AddRange(SourceOf(type, attribute).Select(RowOf));
                else if (attribute.GetType().GetMethod("GetData", new[] { typeof(MethodInfo) }) is MethodInfo data)
                    rows.AddRange(((IEnumerable)Call(data, attribute, test)).Cast<object>().Select(RowOf));
            }
            if (rows.Count > 0)
                return rows;
            IEnumerable<object[]> combinations = new[] { new object[0] };
            foreach (var parameter in test.GetParameters())
                combinations = combinations
                    .SelectMany(start => ValuesOf(parameter).Select(value => start.Append(value).ToArray()))
                    .ToArray();
            return combinations.Select(RowOf);
        }

        static Row RowOf(object item) =>
            new Row
            {
                Source = item,
                Arguments = item as object[] ?? Get(item, "Arguments") as object[] ?? new[] { item },
            };

        static IEnumerable<object> SourceOf(Type type, object attribute)
        {
            var owner = (Type)Get(attribute, "SourceType") ?? type;
            var name = (string)Get(attribute, "SourceName");
            var source =
                name == null
                    ? Activator.CreateInstance(owner)
                    : owner.InvokeMember(
                        name,
                        Members | BindingFlags.GetField | BindingFlags.GetProperty | BindingFlags.InvokeMethod,
                        null,
                        null,
                        (object[])Get(attribute, "MethodParams")
                    );
            return ((IEnumerable)source).Cast<object>();
        }

        // NUnit's [Values] and [Range].
        static IEnumerable<object> ValuesOf(ParameterInfo parameter)
        {
            var source = parameter
                .GetCustomAttributes()
                .FirstOrDefault(attribute => attribute.GetType().GetInterface("IParameterDataSource") != null);
            if (source == null)
                return new object[0];
            var nunit = source.GetType().Assembly;
            var method = Activator.CreateInstance(
                nunit.GetType("NUnit.Framework.Internal.MethodWrapper"),
                parameter.Member.DeclaringType,
                parameter.Member
            );
            var wrapper = Activator.CreateInstance(
                nunit.GetType("NUnit.Framework.Internal.ParameterWrapper"),
                method,
                parameter
            );
            return ((IEnumerable)Call(source.GetType().GetMethod("GetData"), source, wrapper)).Cast<object>();
        }

        static object Create(Type type)
        {
            if (type.IsAbstract)
                return null;
            if (type.IsInterface || type.GetConstructors().Length == 0)
                return Activator.CreateInstance(type, true);
            var constructor = type.GetConstructors()[0];
            var arguments = constructor.GetParameters().Select(parameter => Supply(parameter.ParameterType)).ToArray();
            return constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
        }

        static object Supply(Type type) =>
            type.Name != "ITestOutputHelper"
                ? Create(type)
                : typeof(DispatchProxy)
                    .GetMethod("Create", Type.EmptyTypes)
                    .MakeGenericMethod(type, typeof(ConsoleOutput))
                    .Invoke(null, null);

        static void CallAll(Type type, object instance, params string[] attributes)
        {
            foreach (var method in Marked(type, attributes))
                Call(method, instance, new object[method.GetParameters().Length]);
        }

        static object Call(MethodInfo method, object instance, params object[] arguments)
        {
            if (method.ReturnType.IsByRefLike)
                throw new PlatformNotSupportedException("Reflection cannot call " + method.Name + ".");
            if (method.IsGenericMethodDefinition)
            {
                var declared = method.GetParameters().Select(parameter => parameter.ParameterType).ToList();
                method = method.MakeGenericMethod(
                    method
                        .GetGenericArguments()
                        .Select(type =>
                            arguments.ElementAtOrDefault(declared.IndexOf(type))?.GetType() ?? typeof(object)
                        )
                        .ToArray()
                );
            }
            var converted = method
                .GetParameters()
                .Select((parameter, index) => Argument(parameter, index, arguments))
                .ToArray();
            var result = method.Invoke(instance, BindingFlags.DoNotWrapExceptions, null, converted, null);
            if (!((result is ValueTask pending ? pending.AsTask() : result) is Task task))
                return result;
            task.GetAwaiter().GetResult();
            return Get(task, "Result");
        }

        static object Argument(ParameterInfo parameter, int index, object[] arguments)
        {
            if (
                !parameter.IsDefined(typeof(ParamArrayAttribute))
                || parameter.ParameterType.IsInstanceOfType(arguments.ElementAtOrDefault(index))
            )
                return index < arguments.Length ? Convert(arguments[index], parameter.ParameterType) : Type.Missing;
            var element = parameter.ParameterType.GetElementType();
            var rest = Array.CreateInstance(element, Math.Max(0, arguments.Length - index));
            for (var item = 0; item < rest.Length; item++)
                rest.SetValue(Convert(arguments[index + item], element), item);
            return rest;
        }

        // An attribute's argument cannot have every type, so test frameworks convert it to the parameter's type.
        static object Convert(object value, Type type)
        {
            type = Nullable.GetUnderlyingType(type) ?? type;
            if (value == null || type.IsInstanceOfType(value))
                return value;
            if (value is string text)
                return System.ComponentModel.TypeDescriptor.GetConverter(type).ConvertFromInvariantString(text);
            return type.IsEnum
                ? Enum.ToObject(type, value)
                : System.Convert.ChangeType(value, type, CultureInfo.InvariantCulture);
        }

        static bool IsSkipped(MethodInfo test) =>
            Find(test, "Ignore").Any() || Find(test, Tests).Any(attribute => Get(attribute, "Skip") != null);

        static IEnumerable<MethodInfo> Marked(Type type, string[] names) =>
            type.GetMethods(Members).Where(method => Find(method, names).Any()).OrderBy(method => method.MetadataToken);

        static IEnumerable<Attribute> Find(MemberInfo member, params string[] names) =>
            member
                .GetCustomAttributes()
                .Where(attribute => names.Any(name => attribute.GetType().Name == name + "Attribute"));

        static object Get(object item, string property) => item?.GetType().GetProperty(property)?.GetValue(item);

        static string Show(object value) =>
            value == null ? "null" : System.Convert.ToString(value, CultureInfo.InvariantCulture);
    }

    public class ConsoleOutput : DispatchProxy
    {
        protected override object Invoke(MethodInfo method, object[] arguments)
        {
            Console.WriteLine(
                arguments.Length > 1 ? string.Format((string)arguments[0], (object[])arguments[1]) : arguments[0]
            );
            return null;
        }
    }

    internal sealed class AssertFailedException : Exception
    {
        public AssertFailedException(string message)
            : base(message) { }
    }
}
