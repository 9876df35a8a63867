// Leaves .NET's own source generators out of a build whose code does not call on them. Loading them takes over a second.
import { TRIGGERS } from "../generators.js";

const USED = TRIGGERS.filter(([, attributes]) => attributes.length > 0);

/** Takes a list of sources and a list of analyzers, and prints those of the analyzers that have nothing to do. */
export const FIND_UNUSED_GENERATORS = [
  // With its zero bytes gone, UTF-16 reads as ASCII.
  `words=$(xargs -rd '\\n' -a "$1" cat | tr -d '\\000' | grep -aoE '${USED.flatMap(([, attributes]) => attributes).join("|")}' | sort -u)`,
  ...USED.map(
    ([file, attributes]) =>
      `echo "$words" | grep -qE '${attributes.join("|")}' || grep -E '${file.source.replace("^", "/")}[^/]*$' "$2"`,
  ),
  "exit 0",
].join("\n");

/** To be imported last, so that it sees the sources that other targets generate. */
export function unusedGeneratorsTargets(script: string): string {
  return `<Project>
  <Target Name="ReprobotDropGenerators" BeforeTargets="CoreCompile" Condition="'$(RunAnalyzers)' == 'false' and '$(Language)' == 'C#' and '@(Analyzer)' != '' and '@(Compile)' != ''">
    <WriteLinesToFile File="/tmp/.sources" Lines="@(Compile->'%(FullPath)')" Overwrite="true" />
    <WriteLinesToFile File="/tmp/.analyzers" Lines="@(Analyzer)" Overwrite="true" />
    <Exec Command="sh ${script} /tmp/.sources /tmp/.analyzers >/tmp/.unused 2>/dev/null" />
    <ReadLinesFromFile File="/tmp/.unused"><Output TaskParameter="Lines" ItemName="ReprobotUnused" /></ReadLinesFromFile>
    <ItemGroup><Analyzer Remove="@(ReprobotUnused)" /></ItemGroup>
  </Target>
</Project>`;
}
