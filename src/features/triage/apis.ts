// The namespaces and assemblies that an issue points at: through its code, its stack frames, its prose and its paths.

import { framesIn, withoutFrames } from "../../report/claims/traces.js";
import { type Bag, count, type IssueText, isIdentifier, plainBody, splitCode, tokensOf } from "../../report/words.js";
import type { ApiIndex } from "./api-index.js";

export const PLACES = ["title", "prose", "code", "frames", "paths"] as const;
export type ApiLocation = (typeof PLACES)[number];

/** For each place, how often each namespace or assembly comes up there. */
export type ApiUse = Record<ApiLocation, Bag>;

const QUALIFIED = /^(System|Microsoft)\.[A-Z]/;
// Nearly every program and stack has these.
const EVERYWHERE =
  /^(System|System\.(Runtime|Collections(\.Generic)?|Runtime\.(CompilerServices|ExceptionServices)|Threading\.Tasks|Private\.CoreLib|Console|Linq))$/;

export function apiUse(issue: IssueText & { paths?: string[] }, index: ApiIndex): ApiUse {
  const { prose, code } = splitCode(plainBody(issue.body));
  const use: ApiUse = { title: new Map(), prose: new Map(), code: new Map(), frames: new Map(), paths: new Map() };
  function add(place: ApiLocation, token: string, weight: number): void {
    const plainWords = place === "title" || place === "code";
    const parts = token.split(".");
    const homes = parts.flatMap((part) =>
      isIdentifier(part) || parts.length > 1 || plainWords
        ? (index.get(part) ?? index.get(`${part}Attribute`) ?? [])
        : [],
    );
    const inside = homes.filter(({ namespace }) => token.startsWith(`${namespace}.`));
    const names = QUALIFIED.test(token)
      ? [token, ...inside.map(({ assembly }) => assembly)]
      : homes.flatMap(({ namespace, assembly }) => [namespace, assembly]);
    // An area may be named after one type, such as System.DateTime.
    if (homes[0]?.namespace === "System" && !QUALIFIED.test(token)) names.push(`System.${parts[0]}`);
    const common = place === "code" || place === "frames";
    const telling = names.filter((name) => !(common ? EVERYWHERE : /^System(\.Runtime)?$/).test(name));
    for (const name of telling) count(use[place], name, weight / telling.length);
  }
  for (const token of tokensOf(issue.title)) add("title", token, 1);
  for (const token of new Set(tokensOf(withoutFrames(prose)))) add("prose", token, 1);
  for (const token of new Set(tokensOf(withoutFrames(code)))) add("code", token, 1);
  const frames = framesIn(`${prose}\n${code}`).filter(
    (frame) => QUALIFIED.test(frame) && !/Throw|Awaiter|ExceptionDispatch/.test(frame),
  );
  for (const [depth, frame] of frames.slice(0, 8).entries()) add("frames", frame, 1 / (depth + 1));
  for (const token of (issue.paths ?? []).flatMap((file) => file.split("/").find((part) => QUALIFIED.test(part)) ?? []))
    add("paths", token, 1);
  return use;
}
