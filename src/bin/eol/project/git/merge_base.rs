//! Finding the merge base of a revision and `HEAD`, or saying what to fetch for it.

use anyhow::{Result, bail};

use super::{Git, ObjectId};
use crate::sys::{escape, shell};

/// The merge base of `revision` and `HEAD`, unless there is no commit yet.
pub(super) fn find(git: &Git, revision: &str) -> Result<Option<ObjectId>> {
    if revision.is_empty() || revision.starts_with('-') {
        bail!("that is no revision; name a branch, a tag or a commit, such as origin/main");
    }
    if revision.contains("..") {
        bail!(
            "that is a range; name one revision, such as origin/main, whose merge base is then found"
        );
    }
    let found = git.output(&["merge-base", revision, "HEAD"], b"")?;
    if let Some(base) = ObjectId::from_hex(found.stdout.trim_ascii()) {
        return Ok(Some(base));
    }
    let is_shallow = git
        .run(&["rev-parse", "--is-shallow-repository"], b"")?
        .starts_with(b"true");
    let is_commit = |name: &str| {
        git.run(
            &[
                "rev-parse",
                "--verify",
                "--quiet",
                &format!("{name}^{{commit}}"),
            ],
            b"",
        )
        .is_ok()
    };
    let is_known = is_commit(revision);
    if !is_commit("HEAD") && (is_known || revision == "HEAD") {
        return Ok(None);
    }
    let on_origin = format!("origin/{revision}");
    if !is_known && is_commit(&on_origin) {
        bail!(
            "git knows no such commit; did you mean --since {}?",
            shell::word(&on_origin)
        );
    }
    let name = revision.split(['~', '^', ':']).next().unwrap_or(revision);
    if !is_known && !is_shallow && is_commit(name) {
        bail!(
            "the history of {} has no such commit; check the revision",
            escape::text(name)
        );
    }
    let fetch = fetching_command(git, name, is_shallow)?;
    match (is_known, is_shallow) {
        (true, false) => bail!("it has no history in common with HEAD; name another revision"),
        (true, true) => {
            bail!("this shallow clone lacks its merge base with HEAD; to fetch that, run: {fetch}")
        }
        (false, _) if !name.contains('/') && !is_commit(name) => bail!(
            "git knows no such commit; a remote's branch is named as in --since {}; to fetch a tag or an older commit, run: {fetch}",
            shell::word(on_origin)
        ),
        (false, _) => {
            bail!("git knows no such commit; check the name, or to fetch it, run: {fetch}")
        }
    }
}

/// The command that fetches the branch, tag or commit `name` with its history.
fn fetching_command(git: &Git, name: &str, is_shallow: bool) -> Result<String> {
    let fetch = if is_shallow {
        "git fetch --unshallow"
    } else {
        "git fetch"
    };
    let remotes = String::from_utf8_lossy(&git.run(&["remote"], b"")?).into_owned();
    // A clone of one branch, as CI makes, fetches another only by its name.
    for remote in remotes.lines() {
        if let Some(branch) = name.strip_prefix(&format!("{remote}/")) {
            let refspec = format!("+{branch}:refs/remotes/{remote}/{branch}");
            return Ok(format!(
                "{fetch} {} {}",
                shell::word(remote),
                shell::word(refspec)
            ));
        }
    }
    Ok(format!("{fetch} --tags"))
}
