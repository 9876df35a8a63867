// Failures that come from running here, and so can never be a reproduction.
import type { Claim } from "../../report/claims/expectation.js";
import { ofRole } from "../../report/claims/expectation.js";
import { uses } from "../model.js";
import { isThrownInLibrary } from "./frames.js";
import type { SeenRun } from "./seen.js";

const FAULTS: [RegExp, string][] = [
  [/An error occurred trying to start process/, "starts a program that is not here"],
  [/DllNotFoundException|Unable to load shared library/, "needs a native library that is not here"],
  [
    /Could not find (file|a part of the path)|DirectoryNotFoundException|configuration file '.*' was not found|no such file|The directory name .* does not exist|Unable to find the specified file/i,
    "needs a file that the report does not include",
  ],
  [
    /Could not load file or assembly '(?!.*Version=0\.0\.0\.0)|MissingManifestResourceException/,
    "needs an assembly or a resource that the report does not include",
  ],
  [
    /Network is unreachable|Name or service not known|Resource temporarily unavailable|Try again|Connection refused|Cannot assign requested address|No such device|LDAP server is unavailable|network-related or instance-specific|No server certificate|Temporary failure in name/i,
    "needs the network or a server, and the sandbox has neither",
  ],
  [
    /Read-only file system|Permission denied|Operation not permitted|Access to the port/,
    "needs access that the sandbox does not give",
  ],
  [/Cannot (read keys|see if a key)|console input has been redirected/, "needs a terminal"],
];
const OTHER_PLATFORM = /PlatformNotSupportedException/;

export function ownFault(
  { observation, draft: { workload, outline }, traces, lines, mayHide }: SeenRun,
  claim: Claim,
): string | undefined {
  const { exception } = observation;
  // A program may print a caught exception's message alone. Its own words, such as "Try again", are no fault.
  const printed = mayHide
    ? lines.filter(
        (line) =>
          !outline.strings.some(
            (text) => text.length > 5 && line.includes(text.trim()) && FAULTS.some(([pattern]) => pattern.test(text)),
          ),
      )
    : [];
  const text = [
    ...traces.flatMap(({ chain }) => chain.map(({ type, message }) => `${type}: ${message}`)),
    ...printed,
  ].join("\n");
  const claimed = ofRole(claim, "actual")
    .map(({ quote }) => quote)
    .join("\n");
  const fault = faultIn(text);
  if (fault) return fault;
  if (OTHER_PLATFORM.test(text) && !OTHER_PLATFORM.test(claimed)) return "uses an API that Linux does not support";
  if (exception?.stack.includes("ReproPrinter.") && !uses(workload, "Dump"))
    return "throws while a value is printed, which the report's code does not do";
  const inOwnCode = exception !== undefined && !isThrownInLibrary(exception, workload);
  if (inOwnCode && exception.type === "System.IndexOutOfRangeException" && /\bargs\[/.test(workload.source)) {
    return "needs command-line arguments";
  }
  const gotNull = exception !== undefined && /(NullReference|ArgumentNull)Exception$/.test(exception.type);
  if (gotNull && workload.source.includes("Console.ReadLine") && uses(workload, "Parse", "Split", "Trim"))
    return "needs input";
  return undefined;
}

/** Completes "It …", where a failure's text shows that it comes from running here. */
export function faultIn(text: string): string | undefined {
  return FAULTS.find(([pattern]) => pattern.test(text))?.[1];
}
