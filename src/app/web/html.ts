// HTML in which whatever is put in stays text, unless it was made here too.
import { visible } from "../../platform/page/escape.js";
import type { Element } from "../../platform/page/page.js";
import { ISSUE_REF } from "../../platform/support/text.js";

export class Html {
  constructor(readonly source: string) {}
}
type Content = Html | string | number | undefined | Content[];

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((done, part, index) => done + write(values[index - 1]) + part));
}

function write(content: Content): string {
  if (content instanceof Html) return content.source;
  if (Array.isArray(content)) return content.map(write).join("");
  const shown = visible(`${content ?? ""}`.replace(ISSUE_REF, "#$1"));
  return shown.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function table(head: Content[], rows: Content[][]): Html {
  const cells = rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`);
  return html`<div class="wide"><table><tr>${head.map((cell) => html`<th>${cell}</th>`)}</tr>${cells}</table></div>`;
}

/** One of our sentences, in which backticks mark code. */
export function sentence(text: string): Html {
  return html`${text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? html`<code>${piece}</code>` : piece))}`;
}

export function elementHtml(element: Element): Html {
  switch (element.kind) {
    case "finding":
      return html`<p><strong>${sentence(element.strong)}</strong> ${sentence(element.rest)}</p>`;
    case "heading":
      return html`<h3>${sentence(element.text)}</h3>`;
    case "text":
    case "mention":
      return html`<p>${sentence(element.text)}</p>`;
    case "quote":
      return html`<blockquote>${sentence(element.text)}</blockquote>`;
    case "link":
      return html`<p><a href="${/^https?:\/\//.test(element.url) ? element.url : "#"}">${sentence(element.text)}</a></p>`;
    case "list":
      return html`<ul>${element.items.map((item) => html`<li>${sentence(item)}</li>`)}</ul>`;
    case "table":
      return table(
        element.head.map(sentence),
        element.rows.map((row) => row.map(sentence)),
      );
    case "code":
      return html`<pre>${element.text}</pre>`;
    case "fold":
      return html`<details${element.open ? " open" : ""}><summary>${element.title}</summary>${element.body.map(elementHtml)}</details>`;
  }
}

const STYLE = new Html(`
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; --line: #8884; }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.1rem; margin-top: 2rem; }
.wide, pre { overflow-x: auto; } table { border-collapse: collapse; }
th, td { text-align: left; vertical-align: top; padding: .3rem 1.2rem .3rem 0; border-bottom: 1px solid var(--line); }
pre, code { font: 13px ui-monospace, monospace; background: #8882; border-radius: 4px; }
pre { padding: .7rem; } code { padding: .1rem .25rem; } time { white-space: nowrap; }
blockquote { margin: 0; padding-left: 1rem; border-left: 3px solid var(--line); white-space: pre-line; }
details { margin: .5rem 0; } summary { cursor: pointer; } nav a { margin-right: .8rem; }
.failed { color: light-dark(#b3261e, #ff8a80); font-weight: 600; } .running { font-weight: 600; }`);

export function documentOf(title: string, body: Html): string {
  const head = html`<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>`;
  return html`<!doctype html><html lang="en"><head>${head}<style>${STYLE}</style></head><body>${body}</body></html>`
    .source;
}
