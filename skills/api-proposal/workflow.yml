role: triage

triggers:
  - on: [pull_request.opened, pull_request.synchronize]
    steps:
      - tool: api-changes
        when: changes-reference-source
        # Nobody has asked for a stranger's branch to be built.
        with: { build: false }

commands:
  propose:
    description: Check an API proposal, build and test its prototype, and draft it for review
    steps:
      - tool: propose
  api:
    description: Show the public API that a pull request changes, and its breaks
    steps:
      - tool: api-changes
