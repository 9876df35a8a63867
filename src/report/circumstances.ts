// Where and how the reporter ran the code, as far as that may differ from how it runs here.
import { blocksOf, type Document, proseOf } from "./document.js";
import { maskCode } from "./sentences.js";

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
  ["Windows", /\bwindows\b|\bwin ?(7|8|10|11)\b|\bwin-(x|arm)|\b[A-Z]:\\|\b(wpf|winforms|iis|uwp)\b/i],
  ["macOS", /\b(mac ?os|os ?x|macbook|mac|maccatalyst|darwin)\b/i],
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
  const text = [prose, ...setting]
    .join("\n")
    .replace(/\(x64, x86, ARM, ARM64\)|If you're using Blazor|Program Files \(x86\)/gi, "");
  const words = maskCode(prose);
  return {
    elsewhere: PLATFORMS.filter(([name, pattern]) => name !== process.arch && pattern.test(text)).map(([name]) => name),
    specificToElsewhere: PLATFORMS.some(([name, pattern]) => name !== process.arch && pattern.test(document.title)),
    mentionsTimeZone: /\btime ?zones?\b|\b(utc|gmt) ?[+-]|\blocal time\b|\bdaylight\b/i.test(prose),
    mentionsCulture: /\b(culture|locale|regional|icu|nls)\b/i.test(words),
    mentionsResources:
      /\b(leak(s|ing|ed)?|out of memory|inotify|ulimit|too many|exhaust\w*|user limit|stack ?overflow)/i.test(prose),
    mentionsGenerator: /\bsource[- ]?gen|\bgenerator\b|\bgenerated code\b/i.test(prose),
    intermittent: INTERMITTENT.test(words),
    mentionsOptimization:
      /\b(release (mode|build|config\w*)|in release|-c release|optimi[sz]|jit\b|tiered|inlin)/i.test(prose),
    mentionsDebugBuild: /\b(debug (mode|build|config\w*)|in debug|-c debug|unoptimi[sz]ed)/i.test(prose),
  };
}
