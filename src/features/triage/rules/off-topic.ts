// Issues that belong in another repository, or nowhere.
import { framesIn } from "../../../report/claims/traces.js";
import { type IssueText, plainBody } from "../../../report/words.js";

/** Repository, the namespace of its code, and words that only its issues have in their titles. */
const ELSEWHERE: [string, RegExp | undefined, RegExp][] = [
  ["dotnet/efcore", /^Microsoft\.EntityFrameworkCore\./, /\b(ef ?core|entity ?framework|DbContext|DbSet)\b/i],
  [
    "dotnet/aspnetcore",
    /^Microsoft\.AspNetCore\./,
    /\b(razor|signalr|mvc|minimal apis?|model binding|middleware|controller action|asp\.net core identity|blazor component|EditForm)\b/i,
  ],
  [
    "dotnet/winforms",
    /^System\.Windows\.Forms\./,
    /\b(DataGridView|win ?forms (designer|control)|ToolStrip\w*|PictureBox)\b/i,
  ],
  [
    "dotnet/wpf",
    /^System\.Windows\.(?!Forms)/,
    /\bwpf\b.*\b(xaml|binding|control|window|DataGrid|style|render\w*)\b|\bDependencyProperty\b/i,
  ],
  [
    "dotnet/maui",
    /^Microsoft\.Maui\./,
    /\b(CollectionView|ContentPage|Shell navigation)\b|\bmaui\b.*\b(xaml|button|layout|label|entry|page)\b/i,
  ],
  [
    "dotnet/csharplang",
    undefined,
    /\b(new|add|proposal:?)\b.*\b(c# (keyword|syntax)|language feature)|\bc# (language )?(proposal|feature request)\b|\b(keyword|syntax) (to|in|for) c#/i,
  ],
  [
    "dotnet/roslyn",
    /^Microsoft\.CodeAnalysis\./,
    /\b(c# compiler|csc(\.exe)?|roslyn) (crash|hang|bug|reports|rejects|accepts)|\b(false|wrong|incorrect|spurious) (\w+ )?(warning |error )?CS\d{4}\b/i,
  ],
  [
    "dotnet/sdk",
    /^Microsoft\.(DotNet\.Cli|NET\.Build)\./,
    /\bdotnet (new|pack|watch|tool|workload|sln|add package|format)\b/i,
  ],
];
const OURS =
  /\b(runtime|mono|jit|gc|aot|nativeaot|trim\w*|wasm|crossgen\w*|coreclr|System\.[A-Z]\w+|Microsoft\.Extensions|Json\w*|tests?|perf\w*|illink|linker|quic|sockets?|arm64|loongarch64|riscv64)\b|\[api proposal\]/i;

export function belongsIn({ title, body }: IssueText): string | undefined {
  if (OURS.test(title)) return undefined;
  const frames = framesIn(plainBody(body))
    .filter((frame) => !/Throw|ExceptionDispatch|Awaiter/.test(frame))
    .slice(0, 4);
  return ELSEWHERE.find(([, namespace, words]) =>
    frames.length > 0 ? frames.every((frame) => namespace?.test(frame)) : words.test(title),
  )?.[0];
}

const SALES =
  /\b(casino|betting|viagra|escort|loans?|forex|airdrop|seo services?|followers|coupon|discount|whatsapp|telegram|customer (care|service|support) number|toll[- ]free|buy now|best price|free (download|money|gift)|call now|click here|essay|dating)\b/gi;

export function isSpam({ title, body }: IssueText): boolean {
  const text = `${title}\n${plainBody(body)}`;
  if (/```|\w\(\)|Exception|\.NET\b|dotnet/.test(text)) return false;
  const pitches = new Set(text.toLowerCase().match(SALES));
  return pitches.size >= 3 || (pitches.size === 2 && /https?:|\+?\d[\d -]{8,}/.test(text));
}
