# The manifest from which Probot registers the GitHub App.
name: Reprobot
description: Runs the C# in an issue on every .NET release and shows the evidence.
public: false

default_events:
  - issues
  - issue_comment
  - pull_request
  # To notice a change of the config, the skills or the area owners.
  - push
  # To follow a rename, and to remove the data of a repository that is deleted.
  - repository

default_permissions:
  # Read issues; comment, react and label; keep the digest issue.
  issues: write
  # The same on pull requests.
  pull_requests: write
  # Read the config, skills and area owners, and clone. Make it write only to let `propose` push a branch.
  contents: read
  # Report errors in a pull request's skills and config.
  checks: write
  # Lets a mention of an organisation's team notify it.
  members: read
  # Ask for a commenter's role.
  metadata: read
