import type { Tool } from "../tool.js";
import { apiChangesPage } from "./api-changes-page.js";
import {
  type ApiChanges,
  type ApiChangesOptions,
  apiChanges,
  apiChangesOptionsSchema,
  apiChangesSchema,
} from "./pull/api-changes.js";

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
