# Copy this to .github/workflows/reprobot.yml, and name the repository that holds Reprobot.
name: Reprobot

on:
  issues:
    types: [opened, edited]
  issue_comment:
    types: [created, edited]
  schedule:
    - cron: "0 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read
  issues: write
  pull-requests: write

# Edits of one issue run in turn, so that an older result never replaces a newer one.
concurrency: reprobot-${{ github.event.comment.id || github.event.issue.number || 'sweep' }}

jobs:
  reprobot:
    if: github.event_name != 'issue_comment' || contains(github.event.comment.body, '/reprobot')
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: OWNER/reprobot@main
