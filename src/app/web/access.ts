// The pages show private issues. They take the operator's token, or a link that was signed with it.
import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { Job } from "../../platform/store/jobs.js";

/** As a bearer token, or as the password that a browser asks for. */
export function isOperator(token: string, authorization = ""): boolean {
  const [, scheme = "", credential = ""] = /^(\w+) (.*)$/.exec(authorization) ?? [];
  const password = Buffer.from(credential, "base64")
    .toString()
    .replace(/^[^:]*:/, "");
  return same(scheme.toLowerCase() === "basic" ? password : credential, token);
}

export function signedQuery(token: string, job: Job, until: number): string {
  return `until=${until}&signature=${signature(token, job, `${until}`)}`;
}

export function isSigned(token: string, job: Job, query: URLSearchParams): boolean {
  const until = query.get("until") ?? "";
  return Number(until) > Date.now() && same(query.get("signature") ?? "", signature(token, job, until));
}

/** Over the key too, since the id of a job that was removed can come again. */
function signature(token: string, { id, key }: Job, until: string): string {
  return createHmac("sha256", token).update(`${id}\n${key}\n${until}`).digest("hex");
}

function same(given: string, wanted: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(wanted));
}
