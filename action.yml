name: Reprobot
description: Runs the C# in an issue on every .NET release and shows the evidence, with no server.
branding:
  icon: repeat
  color: purple

inputs:
  token:
    description: A token that may write issues and pull requests, and read contents
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 20
    - uses: actions/setup-dotnet@v4
      with:
        dotnet-version: 10.0.x

    # hashFiles cannot see the action's own folder.
    - id: keys
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        echo "build=$(find package-lock.json build.js src -type f | sort | xargs cat | sha256sum | cut -c 1-32)" >> "$GITHUB_OUTPUT"
        echo "week=$(date +%G-%V)" >> "$GITHUB_OUTPUT"
        echo "folder=$(pwd -P)" >> "$GITHUB_OUTPUT"
        echo "REPROBOT_HOME=$HOME/.reprobot" >> "$GITHUB_ENV"

    - id: build
      uses: actions/cache@v4
      with:
        key: reprobot-build-${{ runner.arch }}-${{ steps.keys.outputs.build }}
        path: |
          ${{ steps.keys.outputs.folder }}/node_modules
          ${{ steps.keys.outputs.folder }}/dist
    - if: steps.build.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci

    # Saved anew each week, to take in new runtimes.
    - uses: actions/cache@v4
      with:
        key: reprobot-runtimes-${{ runner.arch }}-${{ steps.keys.outputs.build }}-${{ steps.keys.outputs.week }}
        restore-keys: reprobot-runtimes-${{ runner.arch }}-
        path: |
          ~/.reprobot/apis
          ~/.reprobot/feed
          ~/.reprobot/hooks
          ~/.reprobot/host
          ~/.reprobot/packages
          ~/.reprobot/runtimes

    # The copy of the issues and a sweep's progress. Each run saves its own.
    - uses: actions/cache@v4
      with:
        key: reprobot-store-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: reprobot-store-
        path: ~/.reprobot/reprobot.db

    - shell: bash
      run: |
        # Ubuntu 24.04 forbids the user namespaces that the sandbox needs.
        if [ "$RUNNER_ENVIRONMENT" = github-hosted ]; then
          sudo sysctl --ignore kernel.apparmor_restrict_unprivileged_userns=0
        fi
        node "$GITHUB_ACTION_PATH/bin/reprobot.js" setup

    - id: answer
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
      run: node "$GITHUB_ACTION_PATH/bin/reprobot.js" action
