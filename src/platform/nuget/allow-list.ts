import { REPOSITORY_PACKAGES } from "../support/settings.js";
import { matchesWildcard } from "../support/wildcard.js";

/** Whether the operator's list allows a package. In an entry, `*` stands for anything. */
export function isAllowed(id: string, allowList: readonly string[]): boolean {
  return allowList.some((entry) => matchesWildcard(entry.toLowerCase(), id.toLowerCase()));
}

/** Whether the allow list also allows the packages that a repository's default branch publishes or restores. */
export function trustsRepositories(allowList: readonly string[]): boolean {
  return allowList.includes(REPOSITORY_PACKAGES);
}
