// Where to look when no run showed a stack: the stack that the report pastes.
import { inFamily } from "../../../engine/build/packages.js";
import { quote } from "../../../platform/support/text.js";
import { framesIn } from "../../../report/claims/traces.js";
import { plainBody } from "../../../report/words.js";

const PLUMBING =
  /Throw|ExceptionDispatch|Awaiter|FailFast|Assert|Invoker|RuntimeMethod|^System\.Diagnostics\.Debug|^Xunit\./;

export function pastedCause(body: string, library = "System"): string | undefined {
  const lines = plainBody(body).split("\n");
  const line = lines.find((text) => framesIn(text).some((frame) => !PLUMBING.test(frame))) ?? "";
  const [frame = ""] = framesIn(line);
  // Above the framework and the library, the top of the stack is the reporter's own code.
  if (!/^(System|Microsoft|Interop|Internal)\./.test(frame) && !inFamily(frame, library)) return undefined;
  const name = frame.replace(/[.+]<(\w+)>d__\d+(`\d+)?\.MoveNext/, ".$1").replace(/`\d+|\[.*\]/g, "");
  const [, file, number] = /[/\\]([\w.]{1,100}\.cs):line (\d{1,6})/.exec(line) ?? [];
  const place = file ? `, in ${quote(file)} on line ${number}` : "";
  return `The report's own stack points at ${quote(name)}${place}.`;
}
