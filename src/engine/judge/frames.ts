import { unique } from "../../platform/support/text.js";
import { framesIn } from "../../report/claims/traces.js";
import type { Workload } from "../model.js";
import type { Observation, Thrown } from "../observation.js";

const PLUMBING =
  /Throw|ExceptionDispatchInfo|Awaiter|^System\.(Environment\.FailFast|Diagnostics\.Debug)|MethodBaseInvoker|MethodInvoker|RuntimeMethodHandle|RuntimeMethodInfo\.Invoke/;
const MAX_FRAMES = 3;

/** Whether a frame is the framework's or that of the library under study, and so not the reporter's own. */
export function isLibraryFrame(frame: string, { libraryNamespaces = [] }: Workload): boolean {
  return ["System", "Microsoft", ...libraryNamespaces].some((root) => frame.startsWith(`${root}.`));
}

export function isThrownInLibrary({ stack }: Thrown, workload: Workload): boolean {
  return isLibraryFrame(/^\s*at (\S+)/.exec(stack)?.[1] ?? "", workload);
}

/** The methods of the framework and the library between the innermost throw and the reporter's own code. */
export function libraryFrames({ exception, detail }: Observation, workload: Workload): string[] {
  const stack = exception
    ? ([exception, ...exception.inner].findLast((thrown) => thrown.stack !== "")?.stack ?? "")
    : (detail ?? "");
  // Where a stack happened to run out says nothing. The frames that repeat do.
  const repeating = stack.startsWith("Stack overflow")
    ? (/^Repeat.*\n-+\n([\s\S]*?)\n-+/m.exec(stack)?.[1] ?? "")
    : stack;
  const frames = framesIn(repeating).filter((frame) => !PLUMBING.test(frame));
  const own = frames.findIndex(
    (frame) =>
      !(isLibraryFrame(frame, workload) || /^(Interop|Internal)\b/.test(frame)) ||
      frame.startsWith("Microsoft.VisualStudio."),
  );
  return unique(own < 0 ? frames : frames.slice(0, own)).slice(0, MAX_FRAMES);
}
