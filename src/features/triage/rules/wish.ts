// An enhancement: what kind it is, how feasible and at what cost. It reads the report alone, and says what it went by.

import { listed, plural } from "../../../platform/support/text.js";
import { blocksOf, type Document, proseOf } from "../../../report/document.js";
import { tokensOf } from "../../../report/words.js";
import type { Wish } from "../evidence.js";

/** The first that the title fits. */
const KINDS: [Wish["kind"], RegExp][] = [
  ["analyzer", /\b(analy[sz]ers?|code ?fix\w*|fixers?)\b/i],
  [
    "maintenance",
    /\b(tests?|testing|ci|infra\w*|(build|official|outerloop) pipelines?|refactor\w*|(?<!during )clean[- ]?up(?! of)|re-?enable|rename|unify|consolidate|simplify|unused|dead code|build scripts?|readability)\b/i,
  ],
  [
    "performance",
    /\b(perf|performance|fast(er)?|slow(er|ly)?|speed|optimi[sz]\w+|allocations?|allocates|vectori[sz]\w+|intrinsify|overhead|throughput|boxing|(reduce|less) (\w+ )?(size|memory|time|copies))\b/i,
  ],
  [
    "diagnostics",
    /\b((error|exception) (messages?|reporting)|(better|clearer|unhelpful|misleading|confusing) (\w+ )?(errors?|messages?|exceptions?)|diagnosability|(issue|emit|add|report|better) (\w+ )?(diagnostics?|warnings?|logging|tracing|metrics|events))\b/i,
  ],
  [
    "platform",
    /\b(port|support\w*|implement\w*|enable)\b.*\b(for|on|to) (\w+ )?(freebsd|linux|unix|mac ?os|windows|android|ios|wasm|wasi|browser|arm(32|64)?|risc-?v\w*|alpine)\b/i,
  ],
  [
    "api",
    /\b(apis?|overloads?|expose|make .{1,60} public|add\b.*\b(method|property|constructor|interface|attribute)s?)\b/i,
  ],
  [
    "behaviour-change",
    /\b(should(n't)?|by default|defaults?|instead of|no longer|stop|don't|change|changing|remove|deprecate|obsolete|relax)\b/i,
  ],
];

const BREAKS =
  /(?<!\b(?:not|n't|no|without) (?:be )?(?:an? |any )?)(?<!non-)\bbreaking[- ]change|\b(would|could|will|might) break\b/i;
const WAITS =
  /\b(blocked (on|by)|(requires?|needs?) (\w+ ){0,3}(language|compiler|roslyn|kernel|os) (support|changes?|features?))\b/i;
const OPEN = /\b(investigate|explore|research|experiment|evaluate|discussion|rethink)\b/i;
const OFFERS =
  /\b(happy|willing|glad|i can|i could|i'd like|i would like) (to )?(\w+ ){0,2}(a pr|a pull request|contribute|implement (it|this))\b/i;
const SOURCE = /\/blob\/[^\s#]+\.(?:cs|cpp|c|h|ts|targets|props|csproj|proj|yml|cmake|sh)\b/;
const PROGRAMME = /\b(epic|tracking|umbrella|user story|roadmap|redesign|rewrite|port|improvements|work items)\b/i;
const RUNTIME = /\b(jit|gc|garbage collector|type system|type loader|new il|calling convention|interpreter|abi)\b/i;
const EVERYWHERE = /\b(all|remaining|every|across|throughout)\b/i;
const ADDS =
  /\b(add(ing)?|support\w*|allow|enable|provide|implement|introduce|create|ability|feature|option|way to)\b/i;
const CHORE = /\b((add|re-?enable|enable) (\w+ ){0,3}tests?|remove|delete|rename|update|unused)\b/i;
const SKETCH =
  /\b(we (could|can) (just |simply )?\w+|(the|one|a possible|a simple) (fix|solution|approach|option) (is|would be)|(could|can) be (done|fixed|implemented|achieved) (by|with|using))\b/i;
const MANY_TASKS = 5;

/** `body` is the Markdown, since the document keeps no check boxes. */
export function assessWish(document: Document, body: string, known?: Wish["kind"]): Wish {
  const { title, links } = document;
  const prose = proseOf(document);
  const kind = known ?? KINDS.find(([, pattern]) => pattern.test(title))?.[0] ?? "feature";
  const files = new Set(links.flatMap((link) => SOURCE.exec(link)?.[0] ?? [])).size;
  const tasks = body.match(/^[ \t]*[-*] \[ \]/gm)?.length ?? 0;
  const diff = blocksOf(document).some(({ language }) => language === "diff" || language === "patch");
  const namesOneApi =
    tokensOf(title.replace(/\[[^\]]*\]/g, "")).filter((token) => /[a-z]\.?[A-Z][a-z]/.test(token)).length === 1;

  const obstacles = holding({
    "it speaks of a breaking change": BREAKS.test(prose),
    "it waits for other work": WAITS.test(prose),
  });
  const doubts = holding({
    "it asks for an investigation": OPEN.test(title),
    "code may rely on today's behaviour": kind === "behaviour-change",
  });
  const helps = holding({
    "it links the code to change": files > 0,
    "it sketches a solution": diff || SKETCH.test(prose),
    "the author offers to do it": OFFERS.test(prose),
    "it needs no new API": kind === "maintenance" || kind === "diagnostics" || kind === "performance",
    "it only adds": kind === "api" || kind === "analyzer",
  });
  const [feasibility, feasibilityWhy] = firstWithReasons<Wish["feasibility"]>(
    [
      ["hard", obstacles],
      ["unclear", doubts],
      ["likely", helps],
    ],
    "unclear",
  );

  const large = holding({
    [`it lists ${plural(tasks, "open task")}`]: tasks >= MANY_TASKS,
    "the title names a body of work": PROGRAMME.test(title),
    "it adds to the runtime itself": kind === "feature" && ADDS.test(title) && RUNTIME.test(title),
  });
  const medium = holding({
    "new API needs a review": kind === "api",
    "a rule needs a review, and tests against false alarms": kind === "analyzer",
    "it needs code and test machines for that platform": kind === "platform",
    "a new capability needs a design": kind === "feature" && ADDS.test(title),
    "it touches many places": EVERYWHERE.test(title),
    [`it links ${plural(files, "file")}`]: files > 2,
  });
  const small = holding({
    "it changes only what is reported": kind === "diagnostics",
    "it is one chore": kind === "maintenance" && CHORE.test(title),
    "it is about one API": (kind === "performance" || kind === "behaviour-change") && namesOneApi,
    [`it points at ${plural(files, "file")}`]: files > 0 && obstacles.length + doubts.length === 0,
  });
  const [cost, costWhy] = firstWithReasons<Wish["cost"]>(
    [
      ["large", large],
      ["medium", medium],
      ["small", small],
    ],
    "unclear",
  );
  return { kind, feasibility, feasibilityWhy, cost, costWhy };
}

function holding(reasons: Record<string, boolean>): string[] {
  return Object.keys(reasons).filter((reason) => reasons[reason]);
}

function firstWithReasons<Grade>(grades: [Grade, string[]][], otherwise: Grade): [Grade, string | null] {
  const found = grades.find(([, reasons]) => reasons.length > 0);
  return found ? [found[0], listed(found[1])] : [otherwise, null];
}
