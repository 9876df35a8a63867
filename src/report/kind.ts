import { readClaim } from "./claims/claim.js";
import type { ClaimRole, Expectation } from "./claims/expectation.js";
import { concreteOf, isFailure, isResult, ofRole } from "./claims/expectation.js";
import { type Document, isCSharpTag } from "./document.js";

export function isProposal(document: Document): boolean {
  return document.parts.some(({ section }) => section === "proposal");
}

/** Whether the report says that something goes wrong, as opposed to wishing for something or asking. */
export function isBugReport(document: Document): boolean {
  if (isProposal(document)) return false;
  if (document.parts.some(({ section }) => section === "repro" || section === "expected" || section === "actual"))
    return true;
  const claim = readClaim(document, { isProgram: ({ language }) => isCSharpTag(language) });
  const gives = (role: ClaimRole): boolean => concreteOf(claim, role).some(({ check }) => isResult(check));
  const fails = ({ check, strength, quote }: Expectation): boolean =>
    isFailure(check) && (strength === "concrete" || /\b(throw|threw|exception|crash)/i.test(quote));
  return ofRole(claim, "actual").some(fails) || (gives("actual") && gives("expected"));
}
