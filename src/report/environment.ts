// The culture, time zone, processor count and runtime switches that a report says it ran under.
import { blocksOf, type Document, proseOf } from "./document.js";
import { sentencesOf } from "./sentences.js";

export interface StatedEnvironment {
  env: Record<string, string>;
  /** Variables that the report sets and that are not on the allow list. */
  ignored: string[];
}

// Switches that change how code is compiled or collected. None names a file, a port or code to load.
const ALLOWED_SWITCH =
  /^(Tiered(Compilation|PGO)|TC_\w+|OSR_\w+|ReadyToRun|JITMinOpts|JitObjectStackAllocation|Enable(HWIntrinsic|AVX\w*|SSE\w*|BMI\d|FMA|LZCNT|POPCNT|AES|Arm64\w+)|PreferredVectorBitWidth|MaxVectorTBitWidth|gcServer|gcConcurrent|GCgen0size|GCHeapCount|GCConserveMemory|GCDynamicAdaptationMode|PROCESSOR_COUNT|ThreadPool_\w+|SYSTEM_(GLOBALIZATION|NET)_\w+|ENVIRONMENT)$/i;

const ASSIGNMENT =
  /\b((?:DOTNET|COMPlus)_\w{1,60}|TZ|LANG|LC_ALL)\b["'`]?(?: ?[=:] ?| (?:is )?(?:set )?to )["'`]?([\w./+-]{0,60}\w)/g;
const CURES =
  /\b(work-?around|fix(es|ed)?|goes away|disappears?|works|helps?|avoids?|no longer|does(n't| not) (happen|occur|repro))/i;
const CULTURE =
  /\b(?:culture|locale|language|region\w*)\b[^.\n]{0,40}?\b([a-z]{2,3})[-_]([A-Z]{2})\b|\b([a-z]{2,3})[-_]([A-Z]{2})\b\W{0,2} (?:culture|locale)/;
const ZONE =
  /\b(?:time ?zone|zone)\b[^.\n]{0,40}?\b([A-Z][a-z]+\/[A-Z]\w+(?:\/\w+)?)|\b([A-Z][a-z]+\/[A-Z]\w+)\W{0,2} (?:time ?)?zone/i;
const PROCESSORS =
  /\b(?:with|on|has|have|to|only) (?:an? |only )?(one|single|two|\d{1,2})[- ](?:logical |virtual )?(?:v?cpus?|cores?|processors?)\b|--cpus[= ](\d{1,2})\b/i;
const COUNTS: Record<string, string> = { one: "1", single: "1", two: "2" };

/** `literals` are the program's strings: a culture or zone that the code names itself is not the machine's. */
export function readEnvironment(document: Document, literals: string[]): StatedEnvironment {
  const sections = ["description", "repro", "actual", "configuration"] as const;
  const sentences = sentencesOf(`${document.title}\n${proseOf(document, ...sections)}`);
  const prose = sentences.filter((sentence) => !CURES.test(sentence)).join("\n");
  const commands = blocksOf(document)
    .filter((block) => sections.some((section) => section === block.section) && !CURES.test(block.leadIn))
    .flatMap((block) => block.text.split("\n").filter((line) => !/;\s*$/.test(line)));
  const stated: StatedEnvironment = { env: {}, ignored: [] };

  const culture = CULTURE.exec(prose)?.slice(1).filter(Boolean) ?? cultureOfLanguage(prose);
  if (culture && !literals.includes(culture.join("-"))) stated.env.LANG = `${culture.join("_")}.UTF-8`;
  const zone = ZONE.exec(prose)?.slice(1).find(Boolean);
  if (zone && isTimeZone(zone) && !literals.includes(zone)) stated.env.TZ = zone;
  const count = PROCESSORS.exec(prose)?.slice(1).find(Boolean)?.toLowerCase();
  if (count && count !== "0") stated.env.DOTNET_PROCESSOR_COUNT = COUNTS[count] ?? count;

  for (const [, name = "", value = ""] of [prose, ...commands].join("\n").matchAll(ASSIGNMENT)) {
    const runtimeSwitch = /^(?:DOTNET|COMPlus)_(.+)/.exec(name)?.[1];
    if (name === "TZ" && isTimeZone(value)) stated.env.TZ = value;
    else if (/^L/.test(name) && /^[\w.-]+$/.test(value)) stated.env.LANG = value;
    else if (runtimeSwitch && ALLOWED_SWITCH.test(runtimeSwitch) && /^\w{1,16}$/.test(value)) {
      stated.env[`DOTNET_${runtimeSwitch}`] = value;
    } else if (!stated.ignored.includes(name)) stated.ignored.push(name);
  }
  return stated;
}

/** "German culture", or "the locale is French", as that language's commonest culture. */
function cultureOfLanguage(prose: string): string[] | undefined {
  const named = /\b([A-Z][a-z]+) (?:culture|locale)\b|\b(?:[Cc]ulture|[Ll]ocale)(?: is|:) ([A-Z][a-z]+)\b/.exec(prose);
  if (!named) return undefined;
  const names = new Intl.DisplayNames("en", { type: "language", fallback: "none" });
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const code = letters
    .flatMap((first) => letters.map((second) => first + second))
    .find((one) => names.of(one) === (named[1] ?? named[2]));
  const { language, region } = new Intl.Locale(code ?? "und").maximize();
  return code && region ? [language, region] : undefined;
}

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: name }));
  } catch {
    return false;
  }
}
