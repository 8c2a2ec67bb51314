- id: eol
  name: eol (fix line endings)
  description: Converts line endings to what .gitattributes and .editorconfig say, else to LF.
  # A file's name may look like a flag. `--hook` keeps that harmless if `args` is set without `--`.
  entry: eol --careful --hook
  args: [--]
  language: rust
  types: [file]
  # eol has threads of its own.
  require_serial: true

- id: eol-check
  name: eol (check line endings)
  description: Fails if the eol hook would change a file, and changes nothing.
  entry: eol --careful --check --hook
  args: [--]
  language: rust
  types: [file]
  require_serial: true
