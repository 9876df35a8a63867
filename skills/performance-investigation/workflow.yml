# Both commands keep the machine to themselves for minutes, so no event starts them.
role: write

commands:
  perf:
    description: Measure a benchmark on two or more runtimes, or on a pull request's base and head
    steps:
      - tool: perf
  bisect:
    description: Find the commit that slowed a benchmark down, broke a repro or fixed it (experimental in dotnet/runtime)
    steps:
      - tool: bisect
