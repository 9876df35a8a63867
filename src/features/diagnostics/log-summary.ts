// Turns the counts of events into a finding and tables for each topic.
import * as z from "zod";
import { byteSize, counted, grouped, milliseconds } from "../../platform/support/amounts.js";
import { listed, quote, unique } from "../../platform/support/text.js";
import type { LogTopic } from "./facilities.js";
import { readable } from "./frames.js";

const tallySchema = z.object({ key: z.array(z.string()).max(4), count: z.number(), sum: z.number(), max: z.number() });
type Tally = z.infer<typeof tallySchema>;
export const talliesSchema = z.record(z.string(), z.array(tallySchema).max(301));
export type Tallies = z.infer<typeof talliesSchema>;

const rowSchema = z.object({ name: z.string(), count: z.number(), details: z.array(z.string()) });
type SummaryRow = z.infer<typeof rowSchema>;

export const sectionSchema = z.object({
  topic: z.string(),
  finding: z.string(),
  /** `head` names a row's name, its count and its details. A `minor` table is folded away. */
  tables: z.array(z.object({ head: z.array(z.string()), rows: z.array(rowSchema), minor: z.boolean() })),
});
export type SummarySection = z.infer<typeof sectionSchema>;
type Table = SummarySection["tables"][number];

// The JIT's tiers, in the order of TraceEvent's numbers for them.
const TIERS = [
  "unknown",
  "MinOpts",
  "FullOpts",
  "Tier0",
  "Tier1",
  "Tier1-OSR",
  "Tier0, instrumented",
  "Tier1, instrumented",
];

const total = (rows: Tally[], field: "count" | "sum" = "count"): number =>
  rows.reduce((all, row) => all + row[field], 0);
const most = (rows: Tally[]): number => Math.max(0, ...rows.map(({ max }) => max));

function table(head: string[], tallies: Tally[], row: (tally: Tally) => string[], minor = false): Table {
  const rows = tallies.map((tally): SummaryRow => {
    const [name = "", ...details] = row(tally);
    return { name, count: tally.count, details };
  });
  return { head, rows, minor };
}

const SUMMARIES: Record<LogTopic, (of: (name: string) => Tally[]) => Omit<SummarySection, "topic">> = {
  gc(of) {
    const all = of("collections").toSorted((a, b) => `${a.key}`.localeCompare(`${b.key}`));
    const pauses = [...all, ...of("background-pauses")];
    const generations = unique(all.map(({ key }) => key[0])).map(
      (generation) => `${grouped(total(all.filter(({ key }) => key[0] === generation)))} of gen ${generation}`,
    );
    const times = `${milliseconds(total(pauses, "sum"))} paused in all, ${milliseconds(most(pauses))} at most`;
    const heap = `The largest heap after one was ${byteSize(most(of("heap")))}.`;
    const row = ({ key: [generation, reason, kind], sum, max }: Tally): string[] => [
      `gen ${generation}, ${reason}, ${kind}`,
      milliseconds(sum),
      milliseconds(max),
    ];
    return {
      finding: all.length
        ? `${counted(total(all), "collection")}: ${listed(generations)}; ${times}. ${heap}`
        : "No collection ran.",
      tables: [table(["Collection", "Count", "Paused", "Longest"], all, row)],
    };
  },
  jit(of) {
    const tier = (number = ""): string => TIERS[Number(number)] ?? number;
    const tiers = of("tiers");
    const own = of("methods").toSorted((a, b) => `${a.key}`.localeCompare(`${b.key}`));
    const shares = tiers.map(({ key, count }) => `${grouped(count)} at ${tier(key[0])}`);
    return {
      finding: tiers.length
        ? `${counted(total(tiers), "compilation")}: ${shares.join("; ")}.`
        : "The JIT compiled nothing.",
      tables: [
        table(["Tier", "Methods", "Code"], tiers, ({ key, sum }) => [tier(key[0]), byteSize(sum)]),
        table(
          ["Own method", "Count", "Code"],
          own,
          ({ key, sum }) => [`${quote(key[0] ?? "")} at ${tier(key[1])}`, byteSize(sum)],
          own.length > 8,
        ),
      ],
    };
  },
  loader(of) {
    const [loaded, failed] = [of("assemblies").toSorted((a, b) => a.max - b.max), of("failed-loads")];
    const names = unique(failed.map(({ key }) => quote(key[0] ?? "")));
    const failures = names.length
      ? `${listed(names.slice(0, 3))}${names.length > 3 ? " among others" : ""} failed to load`
      : "none failed";
    return {
      finding: `${counted(total(loaded), "assembly", "assemblies")} loaded, and ${failures}.`,
      tables: [
        table(["Failed to load", "Count", "Asked for by"], failed, ({ key }) => key.map((part) => part && quote(part))),
        table(["Loaded", "Count", "At"], loaded, ({ key, max }) => [quote(key[0] ?? ""), milliseconds(max)], true),
      ],
    };
  },
  exceptions(of) {
    const [thrown, caught] = [of("thrown"), of("caught")];
    const about = (rows: Tally[], type = ""): Tally[] => rows.filter(({ key }) => key[0] === type);
    const row = ({ key: [type = ""] }: Tally): string[] => [
      quote(type),
      grouped(total(about(caught, type))),
      about(caught, type)
        .slice(0, 2)
        .map(({ key }) => quote(catcherOf(key[1] ?? ""), 70))
        .join(", "),
      quote(about(of("exception-messages"), type)[0]?.key[1] || " ", 90),
    ];
    const commonest = `${thrown.length > 1 ? "most often " : ""}${quote(thrown[0]?.key[0] ?? "")}`;
    return {
      finding: thrown.length
        ? `${counted(total(thrown), "exception")} thrown and ${grouped(total(caught))} caught: ${commonest}.`
        : "No exception was thrown.",
      tables: [table(["Exception", "Thrown", "Caught", "In", "Message"], thrown, row)],
    };
  },
  interop(of) {
    const stubs = of("stubs");
    return {
      finding: `${counted(total(stubs), "marshalling stub")} generated. A precompiled or inlined call needs none.`,
      tables: [
        table(["Method", "Stubs", "Native signature"], stubs, ({ key }) => key.map((part) => quote(part || " "))),
      ],
    };
  },
  threadpool(of) {
    const [workers, changes] = [of("workers"), of("adjustments")];
    const blocked = changes.filter(({ key }) => /^(Starvation|CooperativeBlocking)$/.test(key[0] ?? ""));
    const grew = `It grew to ${counted(most(workers), "worker")}, the last started at ${milliseconds(most(of("worker-times")))}.`;
    const why = blocked.length
      ? ` Its goal changed ${counted(total(blocked), "time")} because workers were blocked.`
      : "";
    return {
      finding: workers.length ? grew + why : "No worker was started.",
      tables: [
        table(["Why the goal changed", "Count", "Highest goal"], changes, ({ key, max }) => [key[0] ?? "", `${max}`]),
      ],
    };
  },
  contention(of) {
    const waits = of("contention");
    const times = `${milliseconds(total(waits, "sum"))} in all, ${milliseconds(most(waits))} at most`;
    return {
      finding: waits.length ? `${counted(total(waits), "wait")} for a lock: ${times}.` : "No wait for a lock ended.",
      tables: [table(["Contention", "Count"], waits, () => ["waits for a lock"], true)],
    };
  },
};

export function summarize(topics: LogTopic[], tallies: Tallies): SummarySection[] {
  return topics.map((topic) => tidy({ topic, ...SUMMARIES[topic]((name) => tallies[name] ?? []) }));
}

/** A text log's commonest messages, with their numbers taken out. */
export function summarizeMessages(
  topic: string,
  title: string,
  { messages = [] }: Tallies,
  minor: boolean,
): SummarySection {
  return tidy({
    topic,
    finding: `The ${title} has ${counted(total(messages), "message")} of these facilities.`,
    tables: [
      table(
        [`Message in the ${title}`, "Count"],
        messages.slice(0, 40),
        ({ key }) => [quote(key[0] || " ", 110)],
        minor,
      ),
    ],
  });
}

function tidy(section: SummarySection): SummarySection {
  return { ...section, tables: section.tables.filter(({ rows }) => rows.length > 0) };
}

/** The event gives a signature such as `void [Repro] Program::Main(string[])[QuickJitted]`. */
function catcherOf(signature: string): string {
  return readable(/\] ?([^\s(]+::[^\s(]+)\(/.exec(signature)?.[1]?.replace("::", ".") ?? signature);
}
