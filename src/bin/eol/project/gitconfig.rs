//! The three settings of git's that change what its ignore and attribute files mean.
//!
//! `[include]` is followed; `[includeIf]` is not.

use std::env;
use std::path::{Path, PathBuf};

use super::file::{self, Links};

/// The settings of the section `core`.
#[derive(Default)]
pub(super) struct Core {
    pub(super) excludes_file: Option<PathBuf>,
    pub(super) attributes_file: Option<PathBuf>,
    pub(super) ignore_case: bool,
}

impl Core {
    /// The settings of the system, the user and then the file `local`, in git-config(1)'s order.
    pub(super) fn of(local: &Path) -> Core {
        let xdg = variable("XDG_CONFIG_HOME").or_else(|| Some(home()?.join(".config")));
        let in_xdg = |name: &str| xdg.as_ref().map(|xdg| xdg.join("git").join(name));
        let system = variable("GIT_CONFIG_SYSTEM").unwrap_or_else(|| "/etc/gitconfig".into());
        let users = match variable("GIT_CONFIG_GLOBAL") {
            Some(path) => [Some(path), None],
            None => [in_xdg("config"), home().map(|home| home.join(".gitconfig"))],
        };

        let mut core = Core {
            excludes_file: in_xdg("ignore"),
            attributes_file: in_xdg("attributes"),
            ignore_case: false,
        };
        let system = Some(system).filter(|_| !is_set("GIT_CONFIG_NOSYSTEM"));
        for path in system
            .into_iter()
            .chain(users.into_iter().flatten())
            .chain([local.to_owned()])
        {
            core.read(&path, 10);
        }
        core
    }

    fn read(&mut self, path: &Path, includes_left: u8) {
        let Ok(Some(bytes)) = file::read(path, Links::Followed) else {
            return;
        };
        let mut section = String::new();
        for line in String::from_utf8_lossy(&bytes)
            .trim_start_matches('\u{FEFF}')
            .lines()
        {
            let mut line = line.trim();
            if let Some((header, rest)) =
                line.strip_prefix('[').and_then(|rest| rest.split_once(']'))
            {
                (section, line) = (header.to_ascii_lowercase(), rest);
            }
            let (key, value) = line
                .split_once('=')
                .map_or((line, "true".to_owned()), |(key, value)| {
                    (key, unquoted(value))
                });
            match (section.as_str(), key.trim().to_ascii_lowercase().as_str()) {
                ("core", "excludesfile") => self.excludes_file = expanded(&value),
                ("core", "attributesfile") => self.attributes_file = expanded(&value),
                ("core", "ignorecase") => self.ignore_case = is_true(&value),
                ("include", "path") if includes_left > 0 => {
                    if let (Some(folder), Some(included)) = (path.parent(), expanded(&value)) {
                        self.read(&folder.join(included), includes_left - 1);
                    }
                }
                _ => {}
            }
        }
    }
}

/// Where the system's attributes are.
pub(super) fn system_attributes() -> Option<PathBuf> {
    (cfg!(unix) && !is_set("GIT_ATTR_NOSYSTEM")).then(|| "/etc/gitattributes".into())
}

/// A value without its quotes, its escapes and any comment behind it.
fn unquoted(value: &str) -> String {
    let (mut out, mut is_quoted) = (String::new(), false);
    let mut chars = value.chars();
    while let Some(character) = chars.next() {
        match character {
            '"' => is_quoted = !is_quoted,
            '#' | ';' if !is_quoted => break,
            '\\' => out.extend(chars.next()),
            _ => out.push(character),
        }
    }
    out.trim().to_owned()
}

fn expanded(value: &str) -> Option<PathBuf> {
    match value.strip_prefix("~/") {
        Some(rest) => Some(home()?.join(rest)),
        None => (!value.is_empty()).then(|| value.into()),
    }
}

fn is_true(value: &str) -> bool {
    ["true", "yes", "on", "1"]
        .iter()
        .any(|word| value.eq_ignore_ascii_case(word))
}

fn is_set(name: &str) -> bool {
    env::var(name).is_ok_and(|value| is_true(&value))
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

fn home() -> Option<PathBuf> {
    variable("HOME").or_else(|| variable("USERPROFILE"))
}
