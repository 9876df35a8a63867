import { readClaim } from "./claims/claim.js";
import { namesFailure, namesResult } from "./claims/expectation.js";
import { type Document, isCSharpTag } from "./document.js";

export function isProposal(document: Document): boolean {
  return document.parts.some(({ section }) => section === "proposal");
}

/** Whether the report says that something goes wrong, as opposed to wishing for something or asking. */
export function isBugReport(document: Document): boolean {
  if (isProposal(document)) return false;
  if (document.parts.some(({ section }) => section === "repro" || section === "expected" || section === "actual"))
    return true;
  const { actual, expected } = readClaim(document, [], ({ language }) => isCSharpTag(language));
  return namesFailure(actual) || actual.diagnostics.length > 0 || (namesResult(actual) && namesResult(expected));
}
