role: triage

triggers:
  - on: [issues.opened, issues.edited]
    steps:
      - tool: repro
        when: is-bug-report
        # An edit to the prose need not run the same program again.
        with: { reuse: true }

commands:
  repro:
    description: Run the C# on every .NET release and say whether it reproduces
    steps:
      - tool: repro
  minimize:
    description: Reduce the repro, and offer it as an xunit test
    steps:
      - tool: repro
        with: { minimize: true }
