import { allItems } from "../../platform/compiler/edits.js";
import { unique } from "../../platform/support/text.js";
import { framesIn } from "../../report/claims/traces.js";
import type { Workload } from "../model.js";
import type { Observation, Thrown } from "../observation.js";
import type { Draft } from "./case.js";

const PLUMBING =
  /Throw|ExceptionDispatchInfo|Awaiter|^System\.(Environment\.FailFast|Diagnostics\.Debug)|MethodBaseInvoker|MethodInvoker|RuntimeMethodHandle|RuntimeMethodInfo\.Invoke/;
const MAX_FRAMES = 3;
const FRAMES_COMPARED = 6;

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

/** Less the compiler's own marks: arities, type parameters, and the names of local functions and state machines. */
export function readableFrame(frame: string): string {
  return frame
    .replace(/`\d+|\[.*\]/g, "")
    .replace(/<\w+>g__(\w+)\|\w+/, "$1")
    .replace(/[+.]<>c\w*\.<([\w.]+)>b__\w+/, ".$1")
    .replace(/[+.]<(\w+)>d__\d+\.MoveNext/, ".$1");
}

/**
 * Whether a report's stack and a run's come from one place. Inlining and renamed internals change some frames,
 * so it is enough that they share a method below the program's own code.
 */
export function compareFrames(
  said: string[],
  seen: string[],
  { outline }: Draft,
): "same" | "overlap" | "differ" | "unknown" {
  const declared = ["Program", ...allItems(outline.items).flatMap(({ kind, names }) => (kind === "type" ? names : []))];
  function foreignTop(frames: string[]): string[] {
    const methods = frames.filter((frame) => !PLUMBING.test(frame)).map((frame) => readableFrame(frame).split(/[.+]+/));
    const own = methods.findIndex(
      (parts) =>
        !/^(System|Microsoft)$/.test(parts[0] ?? "") &&
        (parts.at(-1)?.includes("Main") || declared.includes(parts.at(-2) ?? "")),
    );
    return methods.slice(0, own < 0 ? undefined : own).map((parts) => parts.slice(-2).join("."));
  }
  const [theirs, ours] = [foreignTop(said), foreignTop(seen)];
  if (theirs.length === 0 || seen.length === 0) return "unknown";
  // The report's stack may be from the reporter's real program, whose types are not in the repro.
  if (ours.length === 0)
    return /^(System|Microsoft)\./.test(said.find((frame) => !PLUMBING.test(frame)) ?? "") ? "differ" : "unknown";
  if (theirs[0] === ours[0]) return "same";
  return theirs.slice(0, FRAMES_COMPARED).some((frame) => ours.includes(frame)) ? "overlap" : "differ";
}
