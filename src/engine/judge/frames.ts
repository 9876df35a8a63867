import type { Observation } from "../../features/repro/evidence.js";
import { unique } from "../../platform/support/text.js";
import { framesIn } from "../../report/claims/traces.js";

const PLUMBING =
  /Throw|ExceptionDispatchInfo|Awaiter|^System\.(Environment\.FailFast|Diagnostics\.Debug)|MethodBaseInvoker|MethodInvoker|RuntimeMethodHandle|RuntimeMethodInfo\.Invoke/;
const MAX_FRAMES = 3;

/** The framework methods between the innermost throw and the reporter's own code. */
export function frameworkFrames({ exception, detail }: Observation): string[] {
  const stack = exception
    ? ([exception, ...exception.inner].findLast((thrown) => thrown.stack !== "")?.stack ?? "")
    : (detail ?? "");
  // Where a stack happened to run out says nothing. The frames that repeat do.
  const repeating = stack.startsWith("Stack overflow")
    ? (/^Repeat.*\n-+\n([\s\S]*?)\n-+/m.exec(stack)?.[1] ?? "")
    : stack;
  const frames = framesIn(repeating).filter((frame) => !PLUMBING.test(frame));
  const own = frames.findIndex(
    (frame) => !/^(System|Microsoft|Interop|Internal)\b/.test(frame) || frame.startsWith("Microsoft.VisualStudio."),
  );
  return unique(own < 0 ? frames : frames.slice(0, own)).slice(0, MAX_FRAMES);
}
