# The manifest from which Probot registers the GitHub App.
name: Reprobot
description: Runs the C# in an issue on every .NET release and shows the evidence.
public: false

default_events:
  - issues
  - issue_comment

default_permissions:
  # Read issues; comment and react on them.
  issues: write
  # The same on pull requests.
  pull_requests: write
  # Read .github/reprobot.yml.
  contents: read
  # Ask for a commenter's role.
  metadata: read
