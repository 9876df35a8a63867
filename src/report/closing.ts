// The issues that a pull request's description closes, by GitHub's keywords.
import { unique } from "../platform/support/text.js";
import { maskCode } from "./sentences.js";

const CLOSING =
  /(?<![\w-])(?:clos(?:e[sd]?)|fix(?:e[sd])?|resolve[sd]?)\b[*_]*:?[*_]*\s+(?:\[[^\]\n]{0,200}\]\(|<)?(?:(?:https?:\/\/[^\s/]+\/)?([\w.-]+\/[\w.-]+)(?:#|\/issues\/)|#|gh-)(\d{1,9})\b/gi;

/** `repository` is `owner/name`. Issues of other repositories, and words in code or in a comment, are left out. */
export function closedIssues(body: string, repository: string): number[] {
  const prose = maskCode(body.replace(/<!--[\s\S]*?(-->|$)|(`{3,}|~{3,})[\s\S]*?(\2|$)/g, " "));
  const own = [...prose.matchAll(CLOSING)].filter(
    ([, name = repository]) => name.toLowerCase() === repository.toLowerCase(),
  );
  return unique(own.map(([, , number]) => Number(number)));
}
