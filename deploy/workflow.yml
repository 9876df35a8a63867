# Copy this to .github/workflows/reprobot.yml, and name the repository that holds Reprobot.
name: Reprobot

on:
  issues:
    types: [opened, edited]
  issue_comment:
    types: [created, edited]
  pull_request:
    types: [opened, synchronize]
  schedule:
    - cron: "0 3 * * 1"
  workflow_dispatch:

permissions:
  checks: write
  contents: read
  issues: write
  pull-requests: write

# Edits of one issue run in turn, so that an older result never replaces a newer one.
concurrency: reprobot-${{ github.event.comment.id || github.event.issue.number || github.event.number || 'sweep' }}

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
