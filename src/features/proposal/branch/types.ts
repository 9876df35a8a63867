import * as z from "zod";
import { testResultSchema } from "../../../engine/run/test-project.js";
import type { Repository } from "../../../platform/git/repository.js";
import type { ApiEntry } from "../api/api-list.js";
import type { Assembly, LibraryImage } from "../api/library.js";
import type { Finding } from "../finding.js";

export interface BranchRequest {
  repository: Repository;
  head: string;
  /** The branch to compare with, by default the default branch. Its merge base with `head` is what is built. */
  base?: string;
  /** Whether to run the tests. If not, the libraries are also built without analyzers. */
  tests: boolean;
  /** Builds the tests even where they are not run, to see whether their calls resolve differently. */
  bindTests?: boolean;
  /** The operator's SDK and package cache, for a repository that needs its own. */
  sdk?: string;
  packages?: string;
}

/** A test project's files and references. They are available even if the project did not compile. */
export interface TestSources {
  project: string;
  /** Its assembly's name, which `InternalsVisibleTo` goes by. */
  name: string;
  /** Text by path, generated global usings included. */
  sources: Record<string, string>;
  /** Paths in the compiler's sandbox. */
  references: string[];
  /** The repository's assemblies as the branch builds them, without the library itself. */
  beside: Assembly[];
  symbols: string[];
  language: string;
  nullable: boolean;
}

export interface ChangedLibrary {
  /** Its assembly's name. */
  name: string;
  project: string;
  /** The newest target framework, which the fields below describe. */
  framework: string;
  /** Absent for a new library. */
  before?: LibraryImage;
  after: LibraryImage;
  added: ApiEntry[];
  removed: ApiEntry[];
  /** New types and members without docs, such as `Words.Reverse(string)`. */
  undocumented: string[];
  docsXml: string;
  testSources: TestSources[];
}

const branchTestsSchema = z.object({
  project: z.string(),
  framework: z.string(),
  runtime: z.string(),
  passed: z.number(),
  failed: z.number(),
  skipped: z.number(),
  /** The first of those that failed. */
  failures: z.array(testResultSchema),
});
export type BranchTests = z.infer<typeof branchTestsSchema>;

const branchTargetSchema = z.object({ library: z.string(), framework: z.string(), built: z.boolean() });
export type BranchTarget = z.infer<typeof branchTargetSchema>;

export interface BranchValidation {
  /** Commit ids. */
  head: string;
  base: string;
  findings: Finding[];
  /** A library that did not build, on either side, is left out and has an error among the findings. */
  libraries: ChangedLibrary[];
  /** The added API as a proposal shows it. Empty where there is none. */
  surface: string;
  /** The files under `ref/` whose regenerated text differs from the branch's. */
  refFiles: Record<string, string>;
  /** One entry for each test project and framework that ran. */
  tests: BranchTests[];
  targets: BranchTarget[];
}
