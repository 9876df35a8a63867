// The commit that a diagnostic is about.
import type { Repository } from "../../../platform/git/repository.js";
import type { DiagnosticContext } from "../subject.js";

const MARKS_OF_RUNTIME = ["build.sh", "src/tests/build.sh"];

export interface Checkout {
  repository: Repository;
  commit: string;
  /** It is dotnet/runtime or a fork of it. */
  isRuntime: boolean;
  /** The user's work tree, where its builds may stand for this commit. */
  folder?: string;
}

export async function openCheckout(
  project: NonNullable<DiagnosticContext["project"]>,
  ref?: string,
): Promise<Checkout> {
  const repository = await project.open();
  const commit = await repository.resolve(ref ?? project.pull?.head ?? "HEAD");
  const marks = await repository.entries(commit, MARKS_OF_RUNTIME);
  const isRuntime =
    marks.length === MARKS_OF_RUNTIME.length && (await repository.entries(commit, ["src/coreclr"])).length > 0;
  return { repository, commit, isRuntime, folder: ref === undefined ? project.folder : undefined };
}
