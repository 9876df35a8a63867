role: write

triggers:
  - on: [pull_request.opened, pull_request.synchronize]
    steps:
      - tool: verify

commands:
  verify:
    description: Run a pull request's repros and its new tests, with the change and without it
    steps:
      - tool: verify
  explain:
    description: Find the commit, or else the methods, that broke or fixed the repro
    steps:
      - tool: explain
  test:
    description: Turn the repro into a test in the repository's own test project
    steps:
      - tool: test
