//! Against the programs that Debian 12 lacks: dos2unix 7.5, a git with reftables, and PowerShell.

use crate::support::{Run, Tree, newer_tools, pick, random_text, rounds, utf16le};

#[test]
fn the_options_of_dos2unix_7_5_do_what_they_do_there() {
    let Some(tools) = newer_tools() else { return };
    for seed in 0..u64::from(rounds(400)) {
        let mut random = fastrand::Rng::with_seed(seed);
        let tool = pick(
            &mut random,
            &["dos2unix", "unix2dos", "mac2unix", "unix2mac"],
        );
        let arguments = pick(
            &mut random,
            &[
                "-e f",
                "-e -v f",
                "-e -l f",
                "-O f",
                "-e -O f",
                "-ie f",
                "-ihe f",
                "-e -i f",
                "-e -ic f",
                "-i -O f",
                "-O -i f",
                "-i -O -o f",
                "-e",
            ],
        );
        let text = random_text(&mut random, &["a", "é", "\n", "\r\n", "\r"], 8);
        // Under `-e`, dos2unix 7.5.4 takes an empty file for binary. Under `-v`, it does not
        // count a break at the very start, which 7.4.3 and eol do.
        if text.is_empty() || (arguments.contains("-v") && text.starts_with(['\n', '\r'])) {
            continue;
        }
        let bytes = if random.u8(..5) == 0 {
            utf16le(&format!("\u{FEFF}{text}"))
        } else {
            text.clone().into()
        };
        let [ours, theirs] = [true, false].map(|is_ours| {
            let tree = Tree::new().with("f", &bytes);
            let command = match is_ours {
                true => tree.eol_command(&format!("--as {tool} {arguments}")),
                false => tree.command(format!("{tools}/{tool} {arguments}").split(' ')),
            };
            let run = Run::of(command, &bytes);
            (run.0.status.code(), run.out(), run.err(), tree.read("f"))
        });
        assert_eq!(ours, theirs, "{tool} {arguments} on {text:?}");
    }
}

#[test]
fn malformed_utf16_is_no_error_under_q() {
    let Some(tools) = newer_tools() else { return };
    let tree = Tree::new().with("f", b"\xFF\xFEa\0\0\xDCb\0\r\0\n\0");
    for (arguments, status) in [("f", 1), ("-q f", 0), ("-q -n f g", 0)] {
        tree.sh(&format!("{tools}/dos2unix {arguments}"))
            .exits(status);
        tree.eol(&format!("--as dos2unix {arguments}"))
            .exits(status);
    }
}

#[test]
fn git_reads_the_head_of_a_reftable_for_us() {
    let Some(tools) = newer_tools() else { return };
    let tree = Tree::new().with("f", "a\r\nb\r\n");
    let with_new_git = |script: &str| tree.git(&format!("PATH={tools}:$PATH; {script}"));
    with_new_git("git init -q --ref-format=reftable; eol -n --to committed .; commit").exits(0);
    for flags in [".", "--since HEAD"] {
        tree.write("f", "a\nc\n");
        with_new_git(&format!("eol --to committed {flags}; git diff --numstat"))
            .exits(0)
            .prints("1\t1\tf\n");
    }
    with_new_git("eol -q --init --index; eol --check --cached; git show :f")
        .exits(0)
        .prints("a\nb\n");
}

#[test]
fn a_reftable_shows_its_branch_and_a_stopped_cherry_pick() {
    let Some(tools) = newer_tools() else { return };
    let tree = Tree::new()
        .with("f", "a\n")
        .with("home/crlf", "[core]\nautocrlf = true\n");
    let with_new_git = |script: &str| tree.git(&format!("PATH={tools}:$PATH; {script}"));
    with_new_git(
        r"git init -q --ref-format=reftable -b main; echo /home >>.git/info/exclude; commit
        git config includeIf.onbranch:topic.path ~/crlf
        git checkout -qb topic; printf 'b\r\n' >f; commit; eol --check .
        git checkout -q main; echo c >f; commit; ! git cherry-pick topic; git add f",
    )
    .exits(0);
    with_new_git("eol --init")
        .exits(2)
        .says("a cherry-pick is under way");
}

#[test]
fn settings_count_as_they_do_for_a_new_git() {
    let Some(tools) = newer_tools() else { return };
    for setting in [
        r#"includeIf."worktree:$PWD".path ~/includes"#,
        r#"includeIf."worktree/i:${PWD^^}".path ~/includes"#,
        r#"includeIf."worktree:$PWD/.git".path ~/includes"#,
        r#"includeIf."worktree:/".path ~/includes"#,
        "core.attributesFile ':(optional)~/other'",
        "core.attributesFile ':(optional)~/missing'",
        "core.attributesFile '~/missing'",
    ] {
        let tree = Tree::new()
            .with("f", "a\n")
            .with("home/.config/git/attributes", "f eol=crlf\n")
            .with("home/other", "f eol=lf\n")
            .with("home/includes", "[core]\nattributesFile = ~/other\n");
        let by_git = tree
            .git(&format!(
                "PATH={tools}:$PATH; git init -q; git config {setting}; git check-attr eol f"
            ))
            .exits(0);
        tree.eol("--check f")
            .exits(by_git.out().contains("crlf").into());
    }
}

/// Runs `script` in PowerShell, in `tree`.
fn powershell(tools: &str, tree: &Tree, script: &str) -> Run {
    tree.write("home/script.ps1", format!("$ErrorActionPreference = 'Stop'\n$PSNativeCommandUseErrorActionPreference = $true\n{script}"));
    tree.git(&format!(
        "export DOTNET_ROOT={tools}/../lib/dotnet DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1 POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off
        PATH={tools}:$PATH pwsh -NoProfile -NonInteractive -File home/script.ps1"
    ))
}

#[test]
fn powershell_completes_flags() {
    let Some(tools) = newer_tools() else { return };
    let tree = Tree::new();
    let completions = tree.eol("--generate powershell").exits(0).out();
    let script =
        format!("{completions}\n(TabExpansion2 'eol --sin' 9).CompletionMatches.CompletionText");
    tree.write("home/completions.ps1", script);
    powershell(&tools, &tree, ". home/completions.ps1")
        .exits(0)
        .prints("--since\n");
}

#[test]
fn the_commit_after_a_clean_up_runs_in_powershell() {
    let Some(tools) = newer_tools() else { return };
    let Some(tree) = Tree::new().with("f", "a\r\n").in_git("commit") else {
        return;
    };
    let commit = crate::support::command_in(&tree.eol("--init --index").exits(0));
    powershell(&tools, &tree, &commit).exits(0);
    tree.git("git status --porcelain; git show HEAD:f")
        .prints("a\n");
}
