# Copy this to .github/workflows/reprobot.yml, and name the repository that holds Reprobot.
name: Reprobot

on:
  issues:
    types: [opened, edited]
  issue_comment:
    types: [created, edited]
  pull_request:
    types: [opened, synchronize]
  # These three fill the cache, which makes the other runs quick.
  push:
    branches: [main]
  schedule:
    - cron: "0 3 * * 1"
  workflow_dispatch:

permissions:
  checks: write
  # Make it write only to let `test` and `propose` push a branch.
  contents: read
  issues: write
  pull-requests: write

# Edits of one issue run in turn, so that an older result never replaces a newer one. GitHub cancels a waiting run when
# another joins its group, so each comment's run has a group of its own.
concurrency: reprobot-${{ (github.event.comment && github.run_id) || github.event.issue.number || github.event.number || github.event_name }}

jobs:
  reprobot:
    # A fork's pull request gets a read-only token, so it waits for a command.
    if: >-
      (github.event_name != 'issue_comment' || contains(github.event.comment.body, '/reprobot')) &&
      (github.event_name != 'pull_request' || github.event.pull_request.head.repo.full_name == github.repository)
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: OWNER/reprobot@main
