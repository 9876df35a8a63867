/** A repository's file as text. MSBuild and the compiler go by the byte-order mark, and else assume UTF-8. */
export function textOf(content: Buffer): string {
  const mark = content.subarray(0, 2).toString("hex");
  return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(content);
}
