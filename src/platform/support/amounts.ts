// Numbers as a comment shows them.

export function counted(count: number, noun: string, nouns = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : nouns}`;
}

export function grouped(count: number): string {
  return count.toLocaleString("en-US");
}

export function milliseconds(value: number): string {
  return `${value < 100 ? Number(value.toPrecision(2)) : grouped(Math.round(value))} ms`;
}

export function byteSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const value = bytes / 1024 ** power;
  return `${value < 10 ? Number(value.toFixed(1)) : Math.round(value)} ${["B", "KiB", "MiB", "GiB"][power]}`;
}
