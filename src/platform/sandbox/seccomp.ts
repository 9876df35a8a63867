// A classic BPF filter for calls that reach rarely needed kernel code, or that hold memory
// which no process owns and the watchdog therefore cannot see.
import { SetupError } from "../support/errors.js";

const AUDIT_ARCH = { x64: 0xc000003e, arm64: 0xc00000b7 };

const REFUSED: Record<string, { x64: number; arm64: number }> = {
  shmget: { x64: 29, arm64: 194 },
  semget: { x64: 64, arm64: 190 },
  msgget: { x64: 68, arm64: 186 },
  memfd_create: { x64: 319, arm64: 279 },
  memfd_secret: { x64: 447, arm64: 447 },
  add_key: { x64: 248, arm64: 217 },
  request_key: { x64: 249, arm64: 218 },
  keyctl: { x64: 250, arm64: 219 },
  bpf: { x64: 321, arm64: 280 },
  perf_event_open: { x64: 298, arm64: 241 },
  userfaultfd: { x64: 323, arm64: 282 },
  io_uring_setup: { x64: 425, arm64: 425 },
};

const LOAD = 0x20;
const JUMP_IF_EQUAL = 0x15;
const JUMP_IF_AT_LEAST = 0x35;
const RETURN = 0x06;
const ALLOW = 0x7fff0000;
// ENOSYS, so that .NET and libc take the path they have for older kernels.
const NOT_IMPLEMENTED = 0x00050000 | 38;
const X32_CALLS = 0x40000000;

export function seccompFilter(): Buffer {
  const arch = process.arch;
  if (arch !== "x64" && arch !== "arm64") {
    throw new SetupError("unsupported-architecture", `The sandbox runs on x64 and arm64, not on ${arch}.`);
  }
  const refuse = instruction(RETURN, NOT_IMPLEMENTED);
  return Buffer.concat([
    instruction(LOAD, 4),
    instruction(JUMP_IF_EQUAL, AUDIT_ARCH[arch], 1, 0),
    refuse,
    instruction(LOAD, 0),
    instruction(JUMP_IF_AT_LEAST, X32_CALLS, 0, 1),
    refuse,
    ...Object.values(REFUSED).flatMap((call) => [instruction(JUMP_IF_EQUAL, call[arch], 0, 1), refuse]),
    instruction(RETURN, ALLOW),
  ]);
}

function instruction(code: number, operand: number, ifTrue = 0, ifFalse = 0): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeUInt16LE(code, 0);
  bytes.writeUInt8(ifTrue, 2);
  bytes.writeUInt8(ifFalse, 3);
  bytes.writeUInt32LE(operand, 4);
  return bytes;
}
