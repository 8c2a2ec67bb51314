//! Telling source code and project files from data, by name.

use std::sync::LazyLock;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::types::TypesBuilder;

/// The types of the `ignore` crate that are data or documents, or whose globs fit too much else.
const NOT_CODE: &str = "asciidoc bitbake brotli bzip2 cbor config creole csv diff dita edn gap gzip html json jsonl \
    license log lz4 lzma man markdown md minified org pdf po postscript rdoc rst ssa svg systemd taskpaper textile \
    toml txt usd wiki xml xz yaml z zstd";

/// Project files that those types would have covered, and code that the crate does not know.
const MORE: &str = "package.json tsconfig*.json jsconfig.json composer.json deno.json project.json appsettings*.json \
    xunit.runner.json .eslintrc* .babelrc .prettierrc* .jshintrc .mocharc* .gitignore .gitattributes .editorconfig \
    .ignore .eolignore .npmignore .gitkeep .clang-format .clang-tidy cargo.toml pyproject.toml setup.cfg tox.ini \
    pytest.ini requirements*.txt pipfile pom.xml build.xml testng.xml phpunit.xml* go.mod go.sum packages.config \
    app.config *.vbproj *.vcproj *.filters *.shproj *.projitems *.runsettings *.nuspec *.resx *.xaml *.razor \
    *.feature *.bats *.vbs *.bas *.cob *.cbl *.for *.phpt *.exp *.at *.glsl *.hlsl *.astro *.l *.c++ *.ipp *.tcc \
    sconstruct sconscript justfile jamfile license*";

/// Data, though its names fit a type that is code.
const EXCEPTIONS: &str = "*.min.js *.min.css *.properties *.sig *.res *.tpl *.def *.bib *.env";

/// Whether a file called `name`, whose text starts with `head`, is source code, or a part of a
/// build or of a project.
pub(super) fn is_code_or_project_file(name: &[u8], head: &[u8]) -> bool {
    static CODE: LazyLock<Gitignore> = LazyLock::new(code_names);
    head.starts_with(b"#!")
        || CODE
            .matched(&*String::from_utf8_lossy(name), false)
            .is_ignore()
}

/// A matcher in which the last glob that fits decides, as in a `.gitignore`.
fn code_names() -> Gitignore {
    let types = TypesBuilder::new().add_defaults().definitions();
    let code = types
        .iter()
        .filter(|kind| !NOT_CODE.split_whitespace().any(|name| name == kind.name()));
    let globs = code
        .flat_map(|kind| kind.globs())
        .cloned()
        .chain(MORE.split_whitespace().map(String::from));
    let exceptions = EXCEPTIONS.split_whitespace().map(|glob| format!("!{glob}"));

    let mut builder = GitignoreBuilder::new("");
    builder
        .case_insensitive(true)
        .expect("this setting cannot fail");
    for glob in globs
        .chain(exceptions)
        .chain(["gradle*.properties".to_owned()])
    {
        builder
            .add_line(None, &glob)
            .expect("the built-in globs are valid");
    }
    builder.build().expect("the built-in globs are valid")
}
