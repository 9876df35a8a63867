role: write

commands:
  log:
    description: Run the C# or the tests with the runtime's logs on, and sum them up
    steps:
      - tool: log
  disasm:
    description: Show the JIT's machine code for methods, and how it differs between runtimes
    steps:
      - tool: disasm
  dump:
    description: Dump a hang or a crash, and show the stacks, the exception, deadlocks and the heap
    steps:
      - tool: dump
  superpmi:
    description: Collect the C#'s compilations on a private build, and replay or compare them (experimental)
    steps:
      - tool: superpmi
