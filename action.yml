name: Reprobot
description: Runs the code in an issue on each version of your library and of .NET, and shows the evidence, with no server.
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
    - uses: actions/setup-node@v6
      with:
        node-version: 24
        package-manager-cache: false
    - uses: actions/setup-dotnet@v5
      with:
        dotnet-version: 10.0.x

    # hashFiles cannot see the action's own folder.
    - id: keys
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        echo "build=$(node --version | cut -d . -f 1)-$(find package-lock.json build.js src dotnet -type f | sort | xargs cat | sha256sum | cut -c 1-32)" >> "$GITHUB_OUTPUT"
        echo "week=$(date +%G-%V)" >> "$GITHUB_OUTPUT"
        echo "folder=$(pwd -P)" >> "$GITHUB_OUTPUT"
        # GitHub lets only these runs write to the cache.
        case "$GITHUB_EVENT_NAME" in push | schedule | workflow_dispatch) echo "saves=true" >> "$GITHUB_OUTPUT" ;; esac
        echo "REPROBOT_HOME=$HOME/.reprobot" >> "$GITHUB_ENV"
        # A repository's caches have 10 GB in all.
        echo "REPROBOT_DISK_LIMIT=${REPROBOT_DISK_LIMIT:-4096}" >> "$GITHUB_ENV"

    - id: build
      uses: actions/cache/restore@v5
      with:
        key: reprobot-build-${{ runner.arch }}-${{ steps.keys.outputs.build }}
        path: |
          ${{ steps.keys.outputs.folder }}/node_modules
          ${{ steps.keys.outputs.folder }}/dist
    - id: install
      if: steps.build.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci

    # Saved anew each week, to take in new runtimes.
    - id: tools
      uses: actions/cache/restore@v5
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

    # The copy of the issues, a sweep's progress and the builds of the library. Each run that may saves its own.
    - id: store
      uses: actions/cache/restore@v5
      with:
        key: reprobot-store-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: reprobot-store-
        path: ~/.reprobot/reprobot.db
    - id: builds
      uses: actions/cache/restore@v5
      with:
        key: reprobot-builds-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: reprobot-builds-
        path: |
          ~/.reprobot/builds
          ~/.reprobot/facts

    - id: setup
      shell: bash
      run: |
        # Ubuntu 24.04 forbids the user namespaces that the sandbox needs.
        if [ "$RUNNER_ENVIRONMENT" = github-hosted ]; then
          sudo sysctl --ignore kernel.apparmor_restrict_unprivileged_userns=0
        fi
        node "$GITHUB_ACTION_PATH/bin/reprobot.js" setup --no-runtimes

    - id: answer
      shell: bash
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
      run: node "$GITHUB_ACTION_PATH/bin/reprobot.js" action

    - if: steps.keys.outputs.saves == 'true' && steps.build.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.build.outputs.cache-primary-key }}
        path: |
          ${{ steps.keys.outputs.folder }}/node_modules
          ${{ steps.keys.outputs.folder }}/dist
    - if: steps.keys.outputs.saves == 'true' && steps.tools.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.tools.outputs.cache-primary-key }}
        path: |
          ~/.reprobot/apis
          ~/.reprobot/feed
          ~/.reprobot/hooks
          ~/.reprobot/host
          ~/.reprobot/packages
          ~/.reprobot/runtimes
    - if: steps.keys.outputs.saves == 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.store.outputs.cache-primary-key }}
        path: ~/.reprobot/reprobot.db
    - if: steps.keys.outputs.saves == 'true'
      uses: actions/cache/save@v5
      with:
        key: ${{ steps.builds.outputs.cache-primary-key }}
        path: |
          ~/.reprobot/builds
          ~/.reprobot/facts
