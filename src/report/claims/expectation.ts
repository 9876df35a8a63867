// One thing that a report says happens, or should happen.
import { z } from "zod";

const roleSchema = z.enum(["actual", "expected"]);
export type ClaimRole = z.infer<typeof roleSchema>;

export interface NamedException {
  /** Without its namespace. */
  type: string;
  message?: string;
}

/** What can be held against a run. */
export type Check =
  /** `chain` is an exception and then its inner ones. It is empty for "it throws", and for a stack with no heading. */
  | { kind: "throws"; chain: NamedException[]; frames: string[] }
  /** A whole block of output. */
  | { kind: "prints"; text: string }
  /** One value. `place` is the line of output, or the printed name, that a comment stands beside. */
  | { kind: "value"; text: string; place?: Place; loose?: boolean }
  /** Words in which a run's own message may be found. */
  | { kind: "mentions"; text: string }
  /** Without an id, "it does not compile". */
  | { kind: "diagnoses"; id?: string }
  | { kind: "crashes"; how?: "stack-overflow" | "fault" }
  | { kind: "exits"; code: number }
  | { kind: "responds"; status: number }
  | { kind: "fails-assertion" | "hangs" | "succeeds" };

export type Place = { line: number; of: number } | { name: string };

export interface Expectation {
  role: ClaimRole;
  check: Check;
  /** Only a concrete one decides. A vague one can support or veto. */
  strength: "concrete" | "vague";
  /** `stated` stands under its role's own heading or label, or was given by a maintainer. */
  source: "stated" | "comment" | "prose" | "model";
  /** The version or the setting that it is about, such as `9` or `Debug`. */
  about?: string;
  /** The report's own words. */
  quote: string;
}

export interface Claim {
  expectations: Expectation[];
  /** The sections read as each other's, so neither role is certain. */
  swapped: boolean;
  /** Its Actual section says something that gives no check. */
  complainsOfMore: boolean;
  /** It says that this used to work. */
  callsItRegression: boolean;
  topic: Topic;
}

export interface Topic {
  /** The types and members that the report names outside its code. */
  names: string[];
  /** The stems of its title's words. */
  title: string[];
}

/** An expectation as a model proposes it. It counts only once its quotation is found in the report. */
export const proposedSchema = z.object({
  role: roleSchema,
  kind: z.enum(["throws", "prints", "diagnoses", "exits", "responds", "hangs", "succeeds"]),
  /** The exception's type, the printed text, the diagnostic's id, the exit code or the status. */
  value: z.string().max(4000).default(""),
  quote: z.string().min(1).max(4000),
});
export type Proposed = z.infer<typeof proposedSchema>;

export const basisSchema = z.array(z.object({ role: roleSchema, quote: z.string() }));
export type Basis = z.infer<typeof basisSchema>;

export function opposite(role: ClaimRole): ClaimRole {
  return role === "actual" ? "expected" : "actual";
}

export function isFailure({ kind }: Check): boolean {
  return ["throws", "crashes", "hangs", "fails-assertion", "diagnoses"].includes(kind);
}

export function isResult({ kind }: Check): boolean {
  return ["prints", "value", "exits", "responds"].includes(kind);
}

export function ofRole({ expectations }: Pick<Claim, "expectations">, role: ClaimRole): Expectation[] {
  return expectations.filter((one) => one.role === role);
}

/** Those that could decide. Whether loose words hold anything concrete shows only once a run is known. */
export function concreteOf(claim: Pick<Claim, "expectations">, role: ClaimRole): Expectation[] {
  return ofRole(claim, role).filter(isConcrete);
}

export function isConcrete({ strength, check }: Expectation): boolean {
  return strength === "concrete" && check.kind !== "mentions" && !(check.kind === "value" && check.loose);
}

/** The ids of the diagnostics that are the report's complaint. */
export function reportedDiagnostics(claim: Claim): string[] {
  return ofRole(claim, "actual").flatMap(({ check }) => (check.kind === "diagnoses" && check.id) || []);
}
