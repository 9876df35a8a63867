// A repro's evidence as a colleague would put it: the finding, one small table, the rest folded.
import { readableFrame } from "../../engine/judge/frames.js";
import { executed } from "../../engine/observation.js";
import { type Element, type Page, text, when } from "../../platform/page/page.js";
import { listed, plural, quote, unique } from "../../platform/support/text.js";
import { isPrivate, majorOf, releaseName, skipsPatches, skipsRelease } from "../../platform/support/versions.js";
import { changedSince, type ReproEvidence } from "./evidence.js";
import { libraryResult, libraryRows } from "./library-page.js";
import { MODE_NAMES } from "./modes.js";
import { fullText, hasMore, type Row, rowsOf, runTable } from "./run-table.js";
import { basisFold, whatWasSeen } from "./seen-page.js";
import { storyOf } from "./story.js";

export function reproPage(evidence: ReproEvidence): Page {
  const { runs, packageComparison: comparison, verdict } = evidence;
  const rows = rowsOf(runs, (run) => run.runtime);
  const judged = verdict === "reproduced" && runs.some(({ standing }) => standing !== "bad");
  const built =
    [
      ...runs,
      ...libraryRows(evidence)
        .map(({ run }) => run)
        .filter(executed),
    ].some(({ outcome }) => outcome !== "build-error") || verdict === "reproduced";
  const packageRows = libraryRows(evidence);
  const remarks = remarksOn(evidence);
  // Where only a package's versions differ, the releases of .NET are beside the point.
  const isBeside = packageRows.length > 1 && evidence.changes.length === 0;
  const tables = [
    ...when(rows.length > 0 && built && !isBeside, runTable("Runtime", rows, { ...evidence, judged })),
    ...when(
      packageRows.length > 1,
      runTable(`${quote(comparison?.id ?? "")} on ${comparison?.runs[0]?.runtime}`, packageRows, {
        ...evidence,
        judged: verdict === "reproduced",
      }),
    ),
  ];
  const library = comparison?.subject && built ? { ...comparison, subject: comparison.subject } : undefined;
  return [
    ...when(evidence.withoutPull, text("This ran on released versions only, and not on the pull request's code.")),
    ...(library ? libraryResult(evidence, library) : [finding(evidence), ...tables]),
    ...modeTables(evidence),
    ...when(
      evidence.canOpen,
      text("A maintainer can run it with `/reprobot repro`, or on the command line with `--links`."),
    ),
    ...when(evidence.failureRates.length > 0, rateTable(evidence)),
    ...when(remarks.length > 0, { kind: "list", items: remarks }),
    ...when(evidence.buildProblems?.length, {
      kind: "fold",
      title: "Builds of the repository",
      open: evidence.libraryUnavailable || evidence.branch?.outcome === "cannot-run",
      forMaintainers: true,
      body: [{ kind: "list", items: evidence.buildProblems ?? [] }],
    }),
    ...codeFold("Minimized", evidence.minimized, true),
    ...codeFold("As an xunit test", evidence.regressionTest, false),
    ...basisFold(evidence),
    ...programFold(evidence, built),
    ...outputFold(
      [
        ...(library ? packageRows : built ? rows : rows.slice(-1)),
        ...evidence.modes.map((run) => ({
          first: "",
          last: `${releaseName(run.runtime)} with ${MODE_NAMES[run.mode]}`,
          run,
          alone: true,
        })),
      ],
      built,
      library?.id,
    ),
    ...(evidence.status === "ran" || verdict === "reproduced"
      ? [runItYourself(evidence), environmentFold(evidence)]
      : []),
  ];
}

function finding(evidence: ReproEvidence): Element {
  const { verdict, status, reason, regression, fixedIn, packageComparison: comparison, changes } = evidence;
  if (verdict === "not-reproduced") return { kind: "finding", strong: "Not reproduced.", rest: reason };
  if (verdict === "inconclusive") {
    if (status === "ran")
      return whatWasSeen(evidence, { runs: storyOf(evidence).runs, name: (version) => `.NET ${version}` });
    const strong = { "build-failed": "Could not run it.", "no-repro": "Nothing to run.", refused: "Not run." }[status];
    return { kind: "finding", strong, rest: reason };
  }
  const mode =
    evidence.runs.every(({ standing }) => standing !== "bad") &&
    evidence.modes.find(({ standing }) => standing === "bad")?.mode;
  if (mode)
    return {
      kind: "finding",
      strong: `Reproduced, ${evidence.runs.some(({ standing }) => standing === "good") ? "only " : ""}with ${MODE_NAMES[mode]}.`,
      rest: reason,
    };
  const since = changedSince(evidence.runs, fixedIn)?.runtime;
  const fixed = fixedIn ? ` Fixed in ${fixedIn}.` : since ? ` From ${since} on it does something else.` : "";
  if (comparison?.regression) {
    const { lastGood, firstBad } = comparison.regression;
    const repaired = comparison.fixedIn ? ` Fixed in ${comparison.fixedIn}.` : "";
    return {
      kind: "finding",
      strong: `Reproduced. Regression in ${quote(comparison.id)}:`,
      rest: `last good ${lastGood}, first bad ${firstBad}.${repaired}`,
    };
  }
  if (regression) {
    const { lastGood, firstBad } = regression;
    const release =
      majorOf(lastGood) === majorOf(firstBad) ? `a patch of ${releaseName(firstBad)}` : releaseName(firstBad);
    const where = isPrivate(firstBad) ? "a private build" : release;
    return {
      kind: "finding",
      strong: `Reproduced. Regression ${skipsRelease(lastGood, firstBad) ? `after ${releaseName(lastGood)}` : `in ${where}`}:`,
      rest: `last good ${lastGood}, first bad ${firstBad}.${fixed}`,
    };
  }
  if (fixedIn) return { kind: "finding", strong: `Reproduced. Fixed in ${fixedIn}.`, rest: reason };
  if (comparison?.fixedIn)
    return {
      kind: "finding",
      strong: `Reproduced. Fixed in ${quote(comparison.id)} ${comparison.fixedIn}.`,
      rest: reason,
    };
  const ran = evidence.runs.filter(executed);
  const always = ran.length > 1 && ran.every(({ standing }) => standing === "bad") && changes.length === 0;
  return {
    kind: "finding",
    strong: "Reproduced.",
    rest: `${reason}${always ? " It does the same on every release that ran it." : fixed}`,
  };
}

function modeTables(evidence: ReproEvidence): Element[] {
  return unique(evidence.modes.map(({ mode }) => mode)).map((mode) => {
    const runs = evidence.modes.filter((run) => run.mode === mode);
    return runTable(
      `With ${MODE_NAMES[mode]}`,
      rowsOf(runs, (run) => releaseName(run.runtime)),
      { ...evidence, judged: evidence.verdict === "reproduced" },
    );
  });
}

function remarksOn({ regression, fixedIn, runs, frames, switches, notes }: ReproEvidence): string[] {
  const lastBad = runs.findLast(({ standing }) => standing === "bad")?.runtime ?? "";
  const gaps = [
    ...(regression && skipsPatches(regression.lastGood, regression.firstBad) ? [regression.firstBad] : []),
    ...(fixedIn && skipsPatches(lastBad, fixedIn) ? [fixedIn] : []),
  ];
  const cures = switches.filter(({ cures }) => cures).map(({ name }) => (name.includes("=") ? quote(name) : name));
  return [
    ...(frames.length > 0
      ? [
          `Look at ${unique(frames.map(readableFrame))
            .map((frame, depth) =>
              quote(
                depth === 0
                  ? frame
                  : frame
                      .split(/(?<!\.)\./)
                      .slice(-2)
                      .join("."),
              ),
            )
            .join(", called from ")}.`,
        ]
      : []),
    ...(cures.length > 0 ? [`It goes away with ${listed(cures, "or")}.`] : []),
    ...(gaps.length > 0
      ? [`The patches just before ${listed(gaps)} were not run, so the change may have come with one of them.`]
      : []),
    ...notes,
  ];
}

function rateTable({ failureRates, packageComparison }: ReproEvidence): Element {
  const percent = (share: number): string => `${Math.round(share * 100)}%`;
  const rows = failureRates.map(({ runtime, version, failures, runs, low, high }) => [
    version ?? runtime,
    `${failures} of ${runs}`,
    `${percent(low)} to ${percent(high)}`,
  ]);
  return {
    kind: "table",
    head: [packageComparison?.subject ? quote(packageComparison.id) : "Runtime", "Failed", "Rate (95% interval)"],
    rows,
  };
}

function codeFold(title: string, source: string | null, open: boolean): Element[] {
  return source === null
    ? []
    : [{ kind: "fold", title, open, body: [{ kind: "code", text: source, language: "csharp" }] }];
}

function programFold(
  { program, repairs, files = {}, language = "csharp" }: Omit<ReproEvidence, "language"> & { language?: string },
  built: boolean,
): Element[] {
  if (program === null) return [];
  const brief = repairs.length === 1 && /^[\w ]{1,40}$/.test(repairs[0] ?? "");
  const summary = brief
    ? ` (${repairs[0]?.replace(/^./, (letter) => letter.toLowerCase())})`
    : ` (${plural(repairs.length, "repair")})`;
  const title = `Program that ${built ? "ran" : "was tried"}${repairs.length > 0 ? summary : ""}`;
  return [
    {
      kind: "fold",
      title,
      body: [
        ...when(repairs.length > 0 && !brief, { kind: "list", items: repairs }),
        { kind: "code", text: program, language },
        ...Object.entries(files).flatMap(([name, content]): Element[] => [
          text(`${quote(name)}:`),
          { kind: "code", text: content },
        ]),
      ],
    },
  ];
}

function outputFold(rows: Row[], built: boolean, id?: string): Element[] {
  const shown = rows.filter(
    ({ run }) => hasMore(run) && (!built || run.outcome !== "build-error" || run.standing === "bad"),
  );
  const body = shown.flatMap(({ run, last, alone }): Element[] => [
    text(id && !alone ? `With ${quote(id)} ${last}:` : `On ${last}:`),
    { kind: "code", text: fullText(run) },
  ]);
  return when(body.length > 0, { kind: "fold", title: built ? "Full output" : "Compiler errors", body });
}

function runItYourself({ regression, fixedIn, runs, packageComparison }: ReproEvidence): Element {
  const subject = packageComparison?.subject?.tags
    ? " --repo ."
    : packageComparison?.subject &&
      ` --package ${[packageComparison.id, ...packageComparison.subject.companions].join(",")}`;
  const telling = unique([regression?.lastGood, regression?.firstBad, fixedIn].flatMap((version) => version ?? []));
  const flag = telling.length > 1 && telling.length < runs.length ? ` --runtimes ${telling.join(",")}` : "";
  const body: Element[] = [
    text(
      `Save the issue's text as \`issue.md\`, or pass its address, and run${packageComparison?.subject?.tags ? " in a clone" : ""}:`,
    ),
    { kind: "code", text: `reprobot repro issue.md${subject ?? flag}`, language: "sh" },
  ];
  return { kind: "fold", title: "Run it yourself", body };
}

function environmentFold({ environment, runs, switches, packageComparison }: ReproEvidence): Element {
  const variables = Object.entries(environment?.env ?? {}).map(([name, value]) => quote(`${name}=${value}`));
  const packages = unique(runs.flatMap((run) => run.packages.map(({ id, version }) => quote(`${id} ${version}`))));
  const language = /^\d/.test(environment?.language ?? "")
    ? `C# ${environment?.language}`
    : `${environment?.language} C#`;
  const compared = packageComparison?.runs.map(({ version }) => version) ?? [];
  const items = [
    `${environment?.platform}, ${environment?.optimized ? "optimised" : "Debug build"}, ${language}, no network, ${(environment?.timeLimitMs ?? 0) / 1000} s a run`,
    `Runtimes: ${runs.map(({ runtime }) => runtime).join(", ")}`,
    ...(variables.length > 0 ? [`Set from the report: ${variables.join(", ")}`] : []),
    ...(packages.length > 0 ? [`Packages: ${packages.slice(0, 20).join(", ")}`] : []),
    ...(compared.length > 0
      ? [`Versions of ${quote(packageComparison?.id ?? "")} compared: ${compared.join(", ")}`]
      : []),
    ...(packageComparison?.subject?.tags?.length
      ? [`Built from their tags: ${packageComparison.subject.tags.join(", ")}`]
      : []),
    ...(switches.length > 0 && switches.every(({ cures }) => !cures)
      ? [`It stays with each of ${switches.map(({ name }) => (name.includes("=") ? quote(name) : name)).join(", ")}`]
      : []),
  ];
  return { kind: "fold", title: "Environment", body: [{ kind: "list", items }] };
}
