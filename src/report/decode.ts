import { InputError } from "../platform/support/errors.js";

/** UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page is ambiguous, so it is refused. */
export function decodeText(bytes: Buffer, name: string): string {
  const encoding = encodingOf(bytes);
  const remedy = "Save it as UTF-8.";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1)[0]?.split("\n").length;
    throw new InputError("bad-encoding", `${name} is not valid ${encoding.toUpperCase()} on line ${line}.`, remedy);
  }
  if (text.includes("\0")) throw new InputError("bad-encoding", `${name} is not UTF-8 or UTF-16 text.`, remedy);
  return text;
}

export function encodingOf(bytes: Buffer): "utf-8" | "utf-16le" | "utf-16be" {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

export function unixLines(text: string): string {
  return text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

/** Keeps the length, so that offsets hold for the original too. */
export function plainSpaces(text: string): string {
  return text.replace(/[\u00a0\u2007\u202f]/g, " ");
}

export function plainQuotes(text: string): string {
  return text.replace(/[‘’]/g, "'").replace(/[“”„]/g, '"');
}

export function withoutInvisible(text: string): string {
  return text.replace(/\u200b|\u200c|\u200d|\u2060|\ufeff/g, "");
}

/** For prose: straight quotes, and the ASCII of what an East Asian keyboard types at full width. */
export function plainPunctuation(text: string): string {
  return withoutInvisible(plainQuotes(text))
    .replace(/[：，；]/g, (mark) => `${mark} `)
    .replace(/[\uff01-\uff5e\u3000]/g, (mark) => mark.normalize("NFKC"));
}
