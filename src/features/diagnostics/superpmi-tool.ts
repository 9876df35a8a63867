import type { Tool } from "../tool.js";
import {
  type SuperpmiEvidence,
  type SuperpmiOptions,
  superpmi,
  superpmiEvidenceSchema,
  superpmiOptionsSchema,
} from "./superpmi.js";
import { superpmiPage } from "./superpmi-page.js";

export const superpmiTool: Tool<SuperpmiOptions, SuperpmiEvidence> = {
  name: "superpmi",
  description: "Collect a program's compilations on a private build with SuperPMI, and replay or compare them",
  input: superpmiOptionsSchema,
  output: superpmiEvidenceSchema,
  lengthy: true,
  run: superpmi,
  page: superpmiPage,
  isNews: ({ status }) => status === "ran",
};
