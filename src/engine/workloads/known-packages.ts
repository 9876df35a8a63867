// Packages that reports use without naming them.
import type { PackageChoice } from "../model.js";

export interface KnownPackage {
  packages: PackageChoice[];
  namespaces: string[];
  /** Names that give the package away in a snippet with no usings. */
  names: string[];
}

function known(id: string, names: string, namespaces = [id], version?: string): KnownPackage {
  return { packages: [{ id, version }], namespaces, names: names.split(" ").filter(Boolean) };
}

// The test frameworks are held at the last major versions that load on every release.
export const XUNIT: KnownPackage = {
  packages: ["xunit.assert", "xunit.extensibility.core"].map((id) => ({ id, version: "2.*" })),
  namespaces: ["Xunit", "Xunit.Abstractions", "Xunit.Sdk"],
  names: ["Fact", "Theory", "InlineData", "MemberData", "ITestOutputHelper"],
};
export const NUNIT = known("NUnit", "Test TestFixture TestCase TestCaseSource", ["NUnit.Framework"], "3.*");
export const MSTEST = known(
  "MSTest.TestFramework",
  "TestClass TestMethod DataTestMethod DataRow",
  ["Microsoft.VisualStudio.TestTools.UnitTesting"],
  "3.*",
);

export const KNOWN_PACKAGES: KnownPackage[] = [
  XUNIT,
  NUNIT,
  MSTEST,
  known("NUnit", "ClassicAssert", ["NUnit.Framework.Legacy"], "4.*"),
  known("Newtonsoft.Json", "JsonConvert JObject JArray JToken JValue JsonSerializerSettings JsonTextReader"),
  // Later versions are not free for commercial use.
  known("FluentAssertions", "Should", undefined, "6.*"),
  known("Shouldly", "ShouldBe ShouldBeTrue ShouldBeFalse ShouldNotBeNull ShouldBeNull"),
  known("BenchmarkDotNet", "Benchmark MemoryDiagnoser GlobalSetup"),
  known("Microsoft.Data.SqlClient", "SqlConnection SqlCommand"),
  known("System.Data.SqlClient", ""),
  known("Moq", "Mock"),
  known("NSubstitute", "Substitute"),
  known("Serilog", "LoggerConfiguration"),
  known("Microsoft.CodeAnalysis.CSharp", "CSharpCompilation CSharpSyntaxTree", ["Microsoft.CodeAnalysis"], "4.*"),
  known(
    "Microsoft.CodeAnalysis.CSharp.Scripting",
    "CSharpScript",
    ["Microsoft.CodeAnalysis.CSharp.Scripting", "Microsoft.CodeAnalysis.Scripting"],
    "4.*",
  ),
  known("Microsoft.EntityFrameworkCore", "DbContext DbSet"),
  known("Microsoft.Data.Sqlite", "SqliteConnection"),
  known("Microsoft.Diagnostics.NETCore.Client", "DiagnosticsClient"),
  known("Microsoft.Extensions.DependencyModel", "DependencyContext"),
  known("Microsoft.Extensions.Hosting.Systemd", "UseSystemd AddSystemd"),
  known("Microsoft.Extensions.Hosting.WindowsServices", "UseWindowsService AddWindowsService"),
  known("Microsoft.Extensions.TimeProvider.Testing", "FakeTimeProvider", ["Microsoft.Extensions.Time.Testing"]),
  known("System.CodeDom", "CodeCompileUnit CodeDomProvider CSharpCodeProvider CodeTypeReference"),
  known("System.ComponentModel.Composition", "CompositionContainer AssemblyCatalog TypeCatalog"),
  known("System.Composition", "ContainerConfiguration"),
  known("System.Configuration.ConfigurationManager", "ConfigurationUserLevel ApplicationSettingsBase AppSettings", [
    "System.Configuration",
  ]),
  known("System.Data.Odbc", "OdbcConnection OdbcCommand OdbcConnectionStringBuilder"),
  known("System.Data.OleDb", "OleDbConnection OleDbCommand"),
  known("System.Diagnostics.PerformanceCounter", "PerformanceCounter PerformanceCounterCategory", []),
  known("System.DirectoryServices.AccountManagement", "PrincipalContext UserPrincipal GroupPrincipal"),
  known("System.DirectoryServices.Protocols", "LdapConnection LdapDirectoryIdentifier SearchRequest BerConverter"),
  known("System.DirectoryServices", "DirectoryEntry DirectorySearcher"),
  known("System.Drawing.Common", "Bitmap Graphics", ["System.Drawing.Imaging", "System.Drawing.Drawing2D"]),
  known("System.Formats.Cbor", "CborReader CborWriter"),
  known("System.IO.Hashing", "XxHash32 XxHash64 XxHash3 XxHash128 Crc32 Crc64"),
  known("System.IO.Packaging", "PackagePart PackUriHelper ZipPackage"),
  known("System.IO.Ports", "SerialPort"),
  known("System.Management", "ManagementObjectSearcher ManagementObject ManagementScope ManagementClass"),
  known("System.Memory.Data", "BinaryData", []),
  known("System.Net.Http.WinHttpHandler", "WinHttpHandler", []),
  known("System.Numerics.Tensors", "TensorPrimitives Tensor TensorSpan"),
  known("System.Reactive", "Observable"),
  known("System.Reflection.Context", "CustomReflectionContext"),
  known("System.Reflection.MetadataLoadContext", "MetadataLoadContext PathAssemblyResolver", []),
  known("System.Resources.Extensions", "PreserializedResourceWriter DeserializingResourceReader"),
  known("System.Runtime.Caching", "CacheItemPolicy ObjectCache"),
  known("System.Security.Cryptography.Pkcs", "SignedCms EnvelopedCms CmsSigner Pkcs12Builder"),
  known("System.Security.Cryptography.ProtectedData", "ProtectedData", []),
  known("System.ServiceModel.Syndication", "SyndicationFeed SyndicationItem"),
  known("System.ServiceProcess.ServiceController", "ServiceController ServiceBase", ["System.ServiceProcess"]),
  known("System.Speech", "SpeechSynthesizer SpeechRecognitionEngine"),
];

/** The package with the longest namespace that `namespace` is, or lies in. */
export function packageOfNamespace(namespace: string): KnownPackage | undefined {
  const fit = (entry: KnownPackage): number =>
    Math.max(0, ...entry.namespaces.filter((own) => `${namespace}.`.startsWith(`${own}.`)).map((own) => own.length));
  return KNOWN_PACKAGES.filter((entry) => fit(entry) > 0).sort((a, b) => fit(b) - fit(a))[0];
}
