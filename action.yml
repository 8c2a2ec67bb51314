name: Check line endings with eol
description: Check line endings, and annotate each finding on its line.
branding:
  icon: corner-down-left
  color: blue

inputs:
  paths:
    description: The files and directories to check, one a line.
    default: .
  since:
    description: >-
      Check only the files changed since the merge base with this revision, or with "auto" since the base of
      the pull request, the push or the merge queue. It needs fetch-depth 0.
    default: ""
  flags:
    description: More flags for eol. Quotes group words, a backslash is itself, and nothing is expanded.
    default: ""
  version:
    description: The version of eol to install.
    default: 0.6.0
  packages:
    description: A directory of wheels to install from, in place of PyPI.
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      # Inputs reach the script as variables, so the shell never takes them for code.
      env:
        EOL_PATHS: ${{ inputs.paths }}
        EOL_SINCE: ${{ inputs.since }}
        EOL_FLAGS: ${{ inputs.flags }}
        EOL_VERSION: ${{ inputs.version }}
        EOL_PACKAGES: ${{ inputs.packages }}
      run: exec "$(command -v python3 || echo python)" -I "$GITHUB_ACTION_PATH/.ci/action"
