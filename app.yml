# The manifest from which Probot registers the GitHub App.
name: Reprobot
description: Runs the C# in an issue on every .NET release and shows the evidence.
public: false

default_events:
  - issues
  - issue_comment
  - pull_request
  # To notice a change of the config or of the area owners.
  - push

default_permissions:
  # Read issues; comment, react and label; keep the digest issue.
  issues: write
  # The same on pull requests.
  pull_requests: write
  # Read .github/reprobot.yml and docs/area-owners.md.
  contents: read
  # Ask for a commenter's role.
  metadata: read
