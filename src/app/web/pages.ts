// The operator's two pages: all jobs and runners, and one job with its evidence and files.
import * as z from "zod";
import { FILES_ROUTE, keptFileSchema } from "../../platform/cache/kept-files.js";
import type { ListedJob } from "../../platform/store/jobs.js";
import { type Job, STATES } from "../../platform/store/jobs.js";
import { byteSize } from "../../platform/support/amounts.js";
import { clip } from "../../platform/support/text.js";
import { compareVersions } from "../../platform/support/versions.js";
import { pageOf, resultsSchema } from "../../tools/results.js";
import type { Bot } from "../github/bot.js";
import { addressSchema } from "../github/handlers/job-context.js";
import { documentOf, elementHtml, type Html, html, sentence, table } from "./html.js";

const JOBS_A_PAGE = 50;
const filesSchema = z.object({ files: z.array(keptFileSchema) });

export function statusPage({ jobs, runnerPool }: Bot, query: URLSearchParams): string {
  const state = STATES.find((one) => one === query.get("state"));
  const shown = jobs.recent(JOBS_A_PAGE, { state, before: Number(query.get("before")) || undefined });
  const runners = runnerPool.runners().map(({ name, platform, slots, runtimes, privateBuilds }) => {
    return [name, platform, slots, [...runtimes.toSorted(compareVersions), ...privateBuilds].join(", ")];
  });
  const rows = shown.map((job) => [
    html`<a href="jobs/${job.id}">${job.id}</a>`,
    ...[job.kind, placeOf(job), stateOf(job), timeOf(job.created_at), sentence(clip(job.note ?? "", 160))],
  ]);
  const filters = STATES.map((one) => html`<a href="?state=${one}">${one}</a>`);
  const older = html`<p><a href="?state=${state}&amp;before=${shown.at(-1)?.id}">Older</a></p>`;
  return documentOf(
    "Reprobot",
    html`<h1>Reprobot</h1>
<h2>Runners</h2>
${runners.length > 0 ? table(["Name", "Platform", "Slots", "Runtimes"], runners) : html`<p class="failed">None is connected, so sandbox work waits.</p>`}
<h2>Jobs</h2>
<nav><a href="?">all</a>${filters}</nav>
${rows.length > 0 ? table(["Job", "Kind", "Where", "State", "Queued (UTC)", "Note"], rows) : html`<p>There are none.</p>`}
${shown.length === JOBS_A_PAGE ? older : undefined}`,
  );
}

/** `share` is for the operator, who alone sees the note: it may name the machine. */
export function jobPage(job: Job, share?: { query: string; days: number }): string {
  const results = resultsSchema.safeParse(job.evidence).data ?? [];
  const files = results
    .flatMap(({ evidence }) => filesSchema.safeParse(evidence).data?.files ?? [])
    .map(({ address, name, bytes, expires }) => [
      Date.parse(expires) > Date.now() ? html`<a href="..${FILES_ROUTE}/${address}">${name}</a>` : name,
      ...[byteSize(bytes), timeOf(Date.parse(expires))],
    ]);
  const evidence = html`<h2>Evidence</h2>${pageOf(results).map(elementHtml)}
<details><summary>As JSON</summary><pre>${JSON.stringify(results, null, 2)}</pre></details>`;
  const facts = [
    job.kind,
    placeOf(job),
    job.user,
    stateOf(job),
    job.attempts,
    timeOf(job.created_at),
    timeOf(job.updated_at),
  ];
  return documentOf(
    `Job ${job.id}`,
    html`${share && html`<nav><a href="../status">All jobs</a><a href="?${share.query}">A link that anyone can open for ${share.days} days</a></nav>`}
<h1>Job ${job.id}</h1>
${table(["Kind", "Where", "By", "State", "Attempts", "Queued (UTC)", "Changed (UTC)"], [facts])}
${share && html`<p>${sentence(job.note ?? "")}</p>`}
${share && job.state === "failed" ? html`<p>To run it again: <code>reprobot retry ${job.id}</code></p>` : undefined}
${results.length > 0 ? evidence : undefined}
${files.length > 0 ? html`<h2>Files</h2>${table(["Name", "Size", "Kept until (UTC)"], files)}` : undefined}`,
  );
}

function placeOf({ payload }: ListedJob): string {
  const target = addressSchema.safeParse(payload).data?.target;
  return target ? `${target.owner}/${target.repo}${target.number ? `#${target.number}` : ""}` : "";
}

function stateOf({ state }: ListedJob): Html {
  return html`<span class="${state}">${state}</span>`;
}

function timeOf(ms: number): Html {
  return html`<time>${new Date(ms).toISOString().slice(0, 19).replace("T", " ")}</time>`;
}
