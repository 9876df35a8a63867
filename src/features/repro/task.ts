import type { Task } from "../tool.js";
import { type ReproEvidence, reproEvidenceSchema } from "./evidence.js";
import { type ReproOptions, reproOptionsSchema } from "./options.js";
import { repro } from "./repro.js";

/** A repro as work that a runner can do. Other features run repros through it. */
export const reproTask: Task<ReproOptions, ReproEvidence> = {
  name: "repro",
  input: reproOptionsSchema,
  output: reproEvidenceSchema,
  run: repro,
};
