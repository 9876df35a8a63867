import * as z from "zod";
import { findingSchema } from "./finding.js";

export const PHASES = ["gather", "research", "prototype", "review", "draft", "publish"] as const;
export type Phase = (typeof PHASES)[number];

const texts = z.array(z.string());
/** The author's own words. A passage with a language is code. */
const passages = z.array(z.object({ text: z.string(), language: z.string().optional() }));
export type Passage = z.infer<typeof passages>[number];

export const backgroundSchema = z.object({
  sections: z.object({
    motivation: passages,
    decisions: passages,
    alternatives: passages,
    risks: passages,
    questions: passages,
    scope: passages,
  }),
  /** The author's sentences on what people do today. */
  workarounds: texts,
  /** What reviewers said of a proposal that needs work. */
  feedback: texts,
  area: z.string().nullable(),
  earlier: z.array(z.object({ number: z.number(), title: z.string(), outcome: z.string() })),
});
export type Background = z.infer<typeof backgroundSchema>;

const trialSchema = z.object({
  usage: z.array(z.object({ program: z.string(), output: z.string(), ran: z.boolean() })),
  /** Whose tests ran: the issue's, the repository's, or calls with nulls and boundary values in their place. */
  tests: z
    .object({
      source: z.enum(["issue", "repository", "probes"]),
      passed: z.number(),
      failed: z.number(),
      results: z.array(z.object({ name: z.string(), result: z.string() })),
    })
    .nullable(),
});
export type Trial = z.infer<typeof trialSchema>;

export const proposalSchema = z.object({
  status: z.enum(["ready", "blocked", "needs-prototype", "needs-input"]),
  surface: z.string(),
  findings: z.array(findingSchema),
  phase: z.enum(PHASES).nullable(),
  title: z.string(),
  /** For the branch, `api-proposal/<name>`. */
  name: z.string(),
  /** The release of .NET that the proposal was checked against. */
  release: z.string(),
  namespaces: texts,
  libraries: texts,
  novelty: z.enum(["overloads", "members", "types"]).nullable(),
  ...backgroundSchema.shape,
  ...trialSchema.shape,
  /** How many existing calls of a proposed name were resolved both before and after the change. */
  callsBound: z.number(),
  /** What was built. For a branch, `files` are the regenerated ones, to be laid over `head`. */
  prototype: z
    .object({
      source: z.enum(["code", "branch"]),
      targets: texts,
      files: z.record(z.string(), z.string()),
      head: z.string().optional(),
      base: z.string().optional(),
    })
    .nullable(),
  /** Where a model wrote the prototype and its tests: its name, and its prose. */
  writtenBy: z
    .object({ model: z.string(), review: z.string(), decisions: z.string(), questions: z.string() })
    .optional(),
  checklist: z.array(z.object({ id: z.string(), text: z.string(), state: z.enum(["met", "unmet", "for-a-person"]) })),
});
export type Proposal = z.infer<typeof proposalSchema>;
