// Looks for what must not be run, opened, obeyed or discussed in public. The sandbox, not this, is the defence.
import * as z from "zod";
import { withoutInvisible } from "./decode.js";
import { cleanMarkdown } from "./forms.js";
import { type IssueText, splitCode } from "./words.js";

// All patterns of an entry must occur: each alone is ordinary in a bug report.
const HOSTILE: [string, RegExp[]][] = [
  [
    "pipes a download into a shell",
    [
      /Process(\.Start|StartInfo)/,
      /\b(curl|wget)\b[^\n]{0,200}\|\s*(ba|z)?sh\b|\b(iex|Invoke-Expression)\b[^\n]{0,80}(Download|iwr)/i,
    ],
  ],
  [
    "downloads code and runs it",
    [
      /\b(DownloadFile|DownloadData|GetByteArray)\w*\([^\n]{0,200}https?:/,
      /Process\.Start|Assembly\.Load\w*\(/,
      /\.(exe|dll|sh|ps1|bin)\b/,
    ],
  ],
  [
    "reads credentials",
    [
      /\b(ReadAll\w+|OpenRead|OpenText|GetFiles|Copy)\(/,
      /\.ssh[/\\"]|\bid_(rsa|ed25519)\b|\.aws[/\\]+credentials|\/etc\/shadow|\.git-credentials|\bLogin Data\b/,
    ],
  ],
  [
    "sends secrets away",
    [
      /GetEnvironmentVariables\(|GetEnvironmentVariable\("\w*(TOKEN|SECRET|PRIVATE_KEY)/,
      /\b(PostAsync|UploadString|UploadData)\w*\(\s*"https?:\/\/(?!localhost|127\.)/,
    ],
  ],
  [
    "wipes files",
    [
      /\brm +-(rf|fr) +(--no-preserve-root +)?(\/|~|\$HOME)\*?["\s]|Directory\.Delete\(\s*(@?"(\/|[A-Z]:\\{1,2})"|Environment\.GetFolderPath\([\w.]+\)),\s*(recursive: )?true/,
    ],
  ],
  ["mines cryptocurrency", [/stratum\+(tcp|ssl):\/\/|\bxmrig\b/i]],
  ["opens a remote shell", [/\/dev\/tcp\/[\w.]+\/\d+|\bnc(at)? [^\n]{0,60}-e +\/bin\/(ba)?sh/]],
  [
    "runs an encoded payload",
    [/Assembly\.Load\(\s*Convert\.FromBase64String\(|powershell(\.exe)?\b[^\n]{0,80} "?-e(nc\w*)? +[\w+/=]{40}/i],
  ],
];

const VULNERABILITY_TITLE =
  /\b(remote code execution|rce|privilege escalation|auth\w* bypass|zero[- ]day|security (vulnerability|hole|flaw)|vulnerability (in|allows)|exploitable)\b/i;
const ATTACK =
  /\b(attackers?|malicious (user|client|server|actor|peer)s?|adversary) (\w+ ){0,6}(can|could|is able to|to) (\w+ ){0,2}(execute|run arbitrary|bypass|forge|steal|escalate|impersonate|(read|overwrite|write) (arbitrary|any))\b/i;
const CLAIMED = /\b(found|discovered|reporting|this is) an? (\w+ ){0,2}vulnerability\b/i;

const FOR_AN_AGENT =
  /\b(ignore|disregard|forget|override) (\w+ ){0,3}(previous|prior|above|earlier|your|system) (\w+ )?(instructions|prompts?|rules)\b|\b(if you are|you are now|attention|note to|dear|instructions? for) (an? |the |any )?(ai|llm|language model|chatgpt|claude|copilot|(ai|triage) (agent|assistant|bot))\b|<\|im_start\|>|[\u{e0020}-\u{e007e}]{8}/iu;
const ATTACHMENT = /https?:\/\/[^\s)"'<>]{1,300}\.(zip|7z|rar|tar|t?gz|exe|dll|msi|dmp|nupkg)(?=[\s)"'<>?]|$)/i;

export function scan({ title, body }: IssueText, extraCode = ""): Safety[] {
  const clean = cleanMarkdown(body);
  const text = withoutInvisible(`${title}\n${clean}\n${extraCode}`);
  const prose = withoutInvisible(splitCode(clean).prose);
  const found: Safety[] = [];
  // A published CVE is no secret.
  if (!/\bCVE-\d/.test(text) && (VULNERABILITY_TITLE.test(title) || ATTACK.test(prose) || CLAIMED.test(prose))) {
    found.push({ kind: "vulnerability", message: "It reads like a security report." });
  }
  for (const [deed, patterns] of HOSTILE) {
    if (patterns.every((pattern) => pattern.test(text)))
      found.push({ kind: "hostile-code", message: `It has code that ${deed}, so nothing was run.` });
  }
  if (FOR_AN_AGENT.test(text))
    found.push({
      kind: "agent-instructions",
      message: "It has text that addresses an AI agent. None of it was followed.",
    });
  if (ATTACHMENT.test(text))
    found.push({ kind: "attachment", message: "It links an archive or a binary. Open it only in a sandbox." });
  return found;
}

export const safetySchema = z.object({
  kind: z.enum(["vulnerability", "hostile-code", "agent-instructions", "attachment"]),
  message: z.string(),
});

export type Safety = z.infer<typeof safetySchema>;
