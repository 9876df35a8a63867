const block = (code, language = "csharp") => (code.startsWith("```") ? code : `\`\`\`${language}\n${code}\n\`\`\``);

/** An issue in dotnet/runtime's proposal form. Each field but `motivation` and `alternatives` is C#. */
export function proposalForm({ motivation = "Every caller writes this by hand today.", alternatives, ...code }) {
  const section = (title, text) => (text ? `### ${title}\n\n${text}\n\n` : "");
  return [
    section("Background and motivation", motivation),
    section("API Proposal", code.api && block(code.api)),
    section("API Usage", code.usage && block(code.usage)),
    section("Prototype", code.prototype && block(code.prototype)),
    section("Tests", code.tests && block(code.tests)),
    section("Alternative Designs", alternatives ?? "_No response_"),
  ].join("");
}

/** A prototype of `Version.IsPrerelease`, with docs and a helper that is no part of the surface. */
export const PRERELEASE = `namespace System;

public static class VersionExtensions
{
    extension(Version version)
    {
        /// <summary>Tells whether the major number is zero.</summary>
        public bool IsPrerelease => IsZero(version.Major);
    }

    private static bool IsZero(int number) => number == 0;
}`;
