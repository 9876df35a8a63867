import { unique } from "../platform/support/text.js";
// Where and how the reporter ran the code, as far as that may differ from how it runs here.
import { blocksOf, type Document, proseOf } from "./document.js";
import { clausesOf, maskCode, STACK_OVERFLOW, sentencesOf } from "./sentences.js";
import { saysItWorks } from "./versions.js";

export interface Circumstances {
  /** Operating systems, architectures and ways of running, other than this machine's. */
  elsewhere: string[];
  /** The title puts the bug on one of those. */
  specificToElsewhere: boolean;
  intermittent: boolean;
  /** What of the reporter's machine the report brings up. */
  mentionsTimeZone: boolean;
  mentionsCulture: boolean;
  mentionsResources: boolean;
  mentionsGenerator: boolean;
  mentionsOptimization: boolean;
  mentionsDebugBuild: boolean;
}

const PLATFORMS: [string, RegExp][] = [
  [
    "Windows",
    /\b(on|under|using|os:?) windows\b(?! of)|\bwindows[ -]?(\d|server|only|x(64|86)|machine|build|arm|terminal|service|form)|\bwin ?(7|8|10|11)\b|\bwin-(x|arm)|\b[A-Z]:\\|\b(wpf|winforms|iis|uwp)\b/i,
  ],
  ["macOS", /\b(mac ?os|os ?x|macbook|maccatalyst|darwin)\b|\b(on|my) (an? |my )?(m\d )?mac\b(?! address)/i],
  ["Android", /\bandroid\b/i],
  ["iOS", /\b(ios|iphone|tvos)\b/i],
  ["FreeBSD", /\bfreebsd\b/i],
  ["WebAssembly", /\b(wasm|wasi|webassembly|blazor)\b/i],
  ["Alpine", /\b(alpine|musl)\b/i],
  ["arm64", /\b(arm64|aarch64|apple silicon|apple m\d)\b/i],
  ["arm32", /\b(arm32|armv7l?|armhf|linux-arm(?!64)|raspberry)\b/i],
  ["x86", /\bx86\b(?![-_]64)|\b32[- ]bit\b/i],
  ["x64", /\b(x64|amd64|x86[-_]64)\b/i],
  ["another architecture", /\b(s390x|ppc64le|riscv64|risc-v|loongarch64)\b/i],
  ["Mono", /\b(mono|xamarin|unity|maui)\b/i],
  [".NET Framework", /<TargetFramework>net4/i],
  ["Native AOT", /\b(native ?aot|publishaot|aot)\b/i],
  [
    "a trimmed or single-file app",
    /\b(publishtrimmed|trimmer|trimmed (app|build)|publishsinglefile|single[- ]file (app|exe|publish))/i,
  ],
  ["a debugger", /\b(debugger|breakpoint|hot reload)\b/i],
];

// With its capital, and not as the first word of a sentence about windows.
const WINDOWS = /(?<!(?:[Ss]liding|[Rr]olling|[Tt]ime) )\bWindows\b(?! (of|are|overlap)\b)/;
/** Where only the environment is spoken of, the bare word will do. */
const BARE_NAMES: Record<string, RegExp> = { Windows: /\bwindows\b/i, macOS: /\bmac\b/i };
const LINUX = "\\b(linux|ubuntu|debian|fedora|rhel|wsl2?)\\b";
const ALSO_LINUX = new RegExp(
  `\\b(same|also|both|too|all|and|as well)\\b.{0,60}${LINUX}|${LINUX}.{0,60}\\b(same|too|as well|alike|(and|&) (on )?(windows|mac))`,
  "i",
);
// A project file, or a stack trace of any runtime.
const TELLS_PLATFORM = /<Project|^[ \t]*at \S/m;

const INTERMITTENT =
  /\b(sometimes|intermittent(ly)?|occasional(ly)?|sporadic(ally)?|random(ly)|rare(ly)?|flaky|race|racy|thread[- ]safe(ty)?|eventually|non-?deterministic|under load|from time to time|after a while|once in)\b/i;

export function readCircumstances(document: Document): Circumstances {
  const prose = `${document.title}\n${proseOf(document)}`;
  const setting = blocksOf(document)
    .filter((block) => ["configuration", "actual"].includes(block.section) || TELLS_PLATFORM.test(block.text))
    .map((block) => block.text.replace(/^Other architectures found:[\s\S]*?\n\n/m, ""));
  // The issue form's own questions list every architecture.
  const withoutQuestions = (part: string): string =>
    part.replace(/\(x64, x86, ARM, ARM64\)|If you're using Blazor|Program Files \(x86\)/gi, "");
  const text = withoutQuestions([prose, ...setting].join("\n"));
  const words = maskCode(prose);
  const configuration = withoutQuestions(proseOf(document, "configuration"));
  const names = (part: string, isField = false): string[] =>
    PLATFORMS.filter(
      ([name, pattern]) =>
        name !== process.arch &&
        (pattern.test(part) || (name === "Windows" && WINDOWS.test(part)) || (isField && BARE_NAMES[name]?.test(part))),
    ).map(([name]) => name);
  const inTitle = names(document.title);
  const alsoOnLinux = sentencesOf(words)
    .flatMap(clausesOf)
    .some((clause) => ALSO_LINUX.test(clause) && !saysItWorks(clause) && !/\b(not|never|untested)\b|n't/i.test(clause));
  return {
    elsewhere: unique([...names(text), ...names(configuration, true)]).filter(
      (name) => inTitle.includes(name) || !(alsoOnLinux && name in BARE_NAMES),
    ),
    specificToElsewhere: inTitle.length > 0,
    mentionsTimeZone: /\btime ?zones?\b|\b(utc|gmt) ?[+-]|\blocal time\b|\bdaylight\b/i.test(prose),
    mentionsCulture: /\b(culture|locale|regional|icu|nls)\b/i.test(words),
    mentionsResources:
      /\b(leak(s|ing|ed)?|out of memory|inotify|ulimit|too many|exhaust\w*|user limit)/i.test(prose) ||
      STACK_OVERFLOW.test(prose),
    mentionsGenerator: /\bsource[- ]?gen|\bgenerator\b|\bgenerated code\b/i.test(prose),
    intermittent: INTERMITTENT.test(words),
    mentionsOptimization:
      /\b(release (mode|build|config\w*)|in release|-c release|optimi[sz]|jit\b|tiered|inlin)/i.test(prose),
    mentionsDebugBuild: /\b(debug (mode|build|config\w*)|in debug|-c debug|unoptimi[sz]ed)/i.test(prose),
  };
}
