// This machine, and how the reporter's differs. A slowdown often belongs to one OS, architecture or CPU.
import { readFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { quote, unique } from "../../platform/support/text.js";
import { readCircumstances } from "../../report/circumstances.js";
import { readDocument } from "../../report/document.js";
import type { Report } from "../../report/report.js";
import type { PerfEvidence, Reported } from "./evidence.js";

type Machine = PerfEvidence["machine"];

const CPU = /\b(Intel(\(R\))? (Core|Xeon)|AMD (Ryzen|EPYC)|Apple M\d|Ampere Altra|Graviton|Snapdragon)[\w()® -]{0,40}/;
// The first lines of BenchmarkDotNet's summary.
const SUMMARY_OS = /^BenchmarkDotNet[ =]v[^,\n]{1,40}, (?:OS=)?(Windows|macOS)/m;
const SUMMARY_ARCHITECTURE = /\b(X64|X86|Arm64|Arm) RyuJIT/;

export function thisMachine(): Machine {
  return {
    os: osName(),
    architecture: process.arch,
    cpu: cpus()[0]?.model.trim() || "an unknown CPU",
    cores: availableParallelism(),
  };
}

function osName(): string {
  try {
    return /^PRETTY_NAME="?([^"(\n]+)/m.exec(readFileSync("/etc/os-release", "utf8"))?.[1]?.trim() ?? "Linux";
  } catch {
    return "Linux";
  }
}

export function differencesFrom(report: Report, reported: Reported | null, machine: Machine): string[] {
  if (reported) {
    const { os, architecture, queue, configs } = reported;
    const engine = /mono|wasm|aot/i.test(configs.filter((config) => !/:false$/i.test(config)).join())
      ? ["a runtime other than CoreCLR"]
      : [];
    return [
      ...(os && !machine.os.toLowerCase().startsWith(os.toLowerCase()) ? [quote(os)] : []),
      ...(architecture && architecture.toLowerCase() !== machine.architecture ? [quote(architecture)] : []),
      ...engine,
      queue ? `the CPU of the lab's ${quote(queue)} machines` : "the CPU of the lab's machines",
    ];
  }
  const text = [report.body, ...(report.comments ?? [])].join("\n");
  const cpu = CPU.exec(text)?.[0].trim();
  const architecture = SUMMARY_ARCHITECTURE.exec(text)?.[1]?.toLowerCase();
  return unique([
    ...(SUMMARY_OS.exec(text)?.slice(1) ?? []),
    ...readCircumstances(readDocument(report)).elsewhere,
    ...(architecture && architecture !== machine.architecture ? [architecture] : []),
    ...(cpu && !machine.cpu.includes(cpu) ? [quote(cpu)] : []),
  ]);
}
