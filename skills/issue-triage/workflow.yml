role: triage

triggers:
  - on: [issues.opened, issues.edited]
    steps:
      - tool: triage
        # An edit to the prose need not run the same program again.
        with: { reuse: true }
  - on: [pull_request.opened]
    steps:
      - tool: triage

commands:
  triage:
    description: Find the type, area and duplicates, run the repro, and recommend what to do
    steps:
      - tool: triage
        with: { links: true }
  repro:
    description: Run the C# on the library's versions, or on each .NET release, and say whether it reproduces
    steps:
      - tool: repro
        with: { links: true }
  minimize:
    description: Reduce the repro, and offer it as an xunit test
    steps:
      - tool: repro
        with: { minimize: true }
