import {
  type ApiChanges,
  type ApiChangesOptions,
  apiChanges,
  apiChangesOptionsSchema,
  apiChangesSchema,
} from "../../proposal/pull/api-changes.js";
import { apiChangesPage } from "../../render/api-changes-page.js";
import type { Tool } from "../tool.js";

export const apiChangesTool: Tool<ApiChangesOptions, ApiChanges> = {
  name: "api-changes",
  description: "Show the public API that a branch changes, its breaks, and the new members that lack docs",
  input: apiChangesOptionsSchema,
  output: apiChangesSchema,
  usesProject: true,
  run: apiChanges,
  page: apiChangesPage,
  isNews: ({ added }) => added.length > 0,
};
