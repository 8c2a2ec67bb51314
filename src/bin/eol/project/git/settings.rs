//! The settings of git's that bear on line endings, on patterns, and on how a repository is read.

use std::path::{Path, PathBuf};

use gix_config::file::{Metadata, includes, init};
use gix_config::path::interpolate;
use gix_config::{File, KeyRef, Source};
use gix_fs::SharedPermissions;

use super::{describe, environment, parameters};
use crate::model::{EolSettings, Setting};
use crate::project::file;
use crate::project::notes;
use crate::project::shown;
use crate::sys;

pub(super) struct Settings {
    pub(super) excludes_file: Option<PathBuf>,
    pub(super) attributes_file: Option<PathBuf>,
    pub(super) ignores_case: bool,
    /// Git composes the accents in the names that it finds. It does so only on macOS.
    pub(super) precomposes: bool,
    pub(super) has_symlinks: bool,
    pub(super) has_modes: bool,
    pub(super) eol: Setting,
    pub(super) hash: gix_hash::Kind,
    pub(super) has_reftable: bool,
    pub(super) is_partial_clone: bool,
    pub(super) shared: SharedPermissions,
    /// `core.fsync` allows new objects to be flushed.
    pub(super) flushes_objects: bool,
    pub(super) uses_replacements: bool,
    /// The setting or the variable that names a tree to read attributes from.
    pub(super) attribute_source: Option<&'static str>,
}

impl Settings {
    /// Reads the settings of the working tree at `top`, whose own directory is `git_dir`, and whose worktrees
    /// share `common_dir`. `branch_in_reftable` is asked only if a setting may depend on it.
    pub(super) fn read(
        top: &Path,
        git_dir: &Path,
        common_dir: &Path,
        branch_in_reftable: impl Fn() -> Vec<u8>,
    ) -> Settings {
        // How the repository is stored is said in its own file alone.
        let local = read(&common_dir.join("config"), Source::Local).unwrap_or_default();
        let is = |config: &File, key: &str, word: &str| {
            config
                .string(key)
                .is_some_and(|value| value.eq_ignore_ascii_case(word.as_bytes()))
        };
        let hash = if is(&local, "extensions.objectFormat", "sha256") {
            gix_hash::Kind::Sha256
        } else {
            gix_hash::Kind::Sha1
        };
        let has_reftable = is(&local, "extensions.refStorage", "reftable");

        let mut remotes = local.sections_by_name("remote").into_iter().flatten();
        let is_partial_clone = remotes.any(|remote| remote.value("promisor").is_some())
            || local.string("extensions.partialClone").is_some();
        drop(remotes);

        let home = environment::home();
        let context = interpolate::Context {
            git_install_dir: None,
            home_dir: home.as_deref(),
            home_for_user: Some(sys::home_of),
        };
        let branch = || {
            if has_reftable {
                return branch_in_reftable();
            }
            let head = file::read_if_possible(&git_dir.join("HEAD")).unwrap_or_default();
            head.strip_prefix(b"ref:").unwrap_or_default().to_vec()
        };
        let config = all(local, top, git_dir, branch, context);
        let path = |key: &str, usual: &str| {
            let Some(path) = config.path(key) else {
                return environment::users_file(usual);
            };
            let is_optional = path.is_optional;
            let path = path.interpolate(context).ok()?;
            if is_optional && !top.join(&path).exists() {
                environment::users_file(usual)
            } else {
                Some(path)
            }
        };
        let eol = if boolean(&config, "core.autocrlf") == Some(true) {
            EolSettings::AutoCrlf
        } else if is(&config, "core.autocrlf", "input") {
            EolSettings::AutoCrlfInput
        } else if is(&config, "core.eol", "crlf") {
            EolSettings::CoreEolCrlf
        } else if cfg!(windows) && !is(&config, "core.eol", "lf") {
            EolSettings::NativeCrlf
        } else {
            EolSettings::Lf
        };
        let key = match eol {
            EolSettings::CoreEolCrlf | EolSettings::NativeCrlf => "core.eol",
            _ => "core.autocrlf",
        };
        let eol = Setting {
            value: eol,
            origin: origin_of(&config, key).map(|origin| &*Box::leak(Box::new(origin))),
        };
        Settings {
            excludes_file: path("core.excludesFile", "ignore"),
            attributes_file: path("core.attributesFile", "attributes"),
            ignores_case: boolean(&config, "core.ignoreCase") == Some(true),
            precomposes: cfg!(any(target_os = "macos", test))
                && boolean(&config, "core.precomposeUnicode") == Some(true),
            has_symlinks: boolean(&config, "core.symlinks") != Some(false),
            has_modes: boolean(&config, "core.fileMode") != Some(false),
            eol,
            hash,
            has_reftable,
            is_partial_clone,
            shared: shared_permissions(&config),
            flushes_objects: flushes_objects(&config),
            uses_replacements: boolean(&config, "core.useReplaceRefs") != Some(false)
                && std::env::var_os("GIT_NO_REPLACE_OBJECTS").is_none(),
            attribute_source: environment::variable("GIT_ATTR_SOURCE")
                .map(|_| "GIT_ATTR_SOURCE")
                .or(config
                    .string("attr.tree")
                    .filter(|tree| !tree.is_empty())
                    .map(|_| "attr.tree")),
        }
    }
}

/// The working tree that git gives `git_dir` when only that is named.
pub(super) fn work_tree_of(git_dir: &Path) -> Option<PathBuf> {
    let local = read(&git_dir.join("config"), Source::Local).unwrap_or_default();
    if boolean(&local, "core.bare") == Some(true) {
        return None;
    }
    Some(
        local
            .string("core.worktree")
            .map_or(".".into(), |path| git_dir.join(sys::path_from_bytes(&path))),
    )
}

/// Where the value of `key` in the section `core` comes from, if it is set.
fn origin_of(config: &File, key: &str) -> Option<String> {
    let name = key.trim_start_matches("core.");
    let sections = config.sections_by_name("core")?;
    let last = sections
        .filter(|section| {
            section.header().subsection_name().is_none() && section.contains_value_name(name)
        })
        .last()?;
    Some(
        last.meta()
            .path
            .as_deref()
            .map_or("the environment".to_owned(), shown),
    )
}

/// What `core.sharedRepository` asks for new objects.
fn shared_permissions(config: &File) -> SharedPermissions {
    const KEY: &str = "core.sharedRepository";
    let value = config
        .string(KEY)
        .map(|value| value.to_string())
        .unwrap_or_default();
    match (value.as_str(), u32::from_str_radix(&value, 8)) {
        ("all" | "world" | "everybody", _) | (_, Ok(2)) => SharedPermissions::Everybody,
        (_, Ok(mode @ 3..)) => SharedPermissions::Explicit(mode & 0o666),
        _ if value == "group" || boolean(config, KEY) == Some(true) => SharedPermissions::Group,
        _ => SharedPermissions::Umask,
    }
}

/// Whether new objects are flushed. Git leaves that out by default, but the index that names them
/// is flushed here, so they are too unless `core.fsync` turns it off.
fn flushes_objects(config: &File) -> bool {
    let value = config
        .string("core.fsync")
        .map(|value| value.to_string())
        .unwrap_or_default();
    let has = |sign: &str| {
        let mut words = value
            .split(',')
            .filter_map(|word| word.trim().strip_prefix(sign));
        words.any(|word| ["loose-object", "objects", "committed", "added", "all"].contains(&word))
    };
    let is_off = has("-") || value.split(',').any(|word| word.trim() == "none");
    has("") || !is_off || boolean(config, "core.fsyncObjectFiles") == Some(true)
}

fn boolean(config: &File, key: &str) -> Option<bool> {
    config.boolean(key).ok().flatten()
}

/// Every file of settings in git-config(1)'s order, with all that they include.
fn all(
    local: File,
    top: &Path,
    git_dir: &Path,
    branch: impl Fn() -> Vec<u8>,
    context: interpolate::Context,
) -> File {
    let system = (!environment::is_set("GIT_CONFIG_NOSYSTEM")).then(|| {
        environment::variable("GIT_CONFIG_SYSTEM")
            .unwrap_or_else(|| environment::system_config().to_owned())
    });
    let users = match environment::variable("GIT_CONFIG_GLOBAL") {
        Some(path) => [Some(path), None],
        None => [
            environment::users_file("config"),
            context.home_dir.map(|home| home.join(".gitconfig")),
        ],
    };
    let has_own = boolean(&local, "extensions.worktreeConfig") == Some(true);
    let own = if has_own {
        read(&git_dir.join("config.worktree"), Source::Worktree)
    } else {
        None
    };
    let outer = system
        .into_iter()
        .chain(users.into_iter().flatten())
        .filter_map(|path| read(&path, Source::User));
    let counted = File::from_env(init::Options::default()).ok().flatten();

    let files: Vec<File> = outer
        .chain([local])
        .chain(own)
        .chain(counted)
        .chain(from_parameters())
        .collect();
    let has_includes = |file: &File| {
        ["include", "includeIf"].iter().any(|name| {
            file.sections_by_name(name)
                .is_some_and(|mut all| all.next().is_some())
        })
    };
    let branch = if files.iter().any(has_includes) {
        branch()
    } else {
        Vec::new()
    };
    let branch = gix_ref::FullName::try_from(gix_ref::bstr::BStr::new(branch.trim_ascii())).ok();
    // Git tries `gitdir:` on the path that the shell came by and on the real one, with `~` made
    // real.
    let git_dir = environment::as_the_shell_spells(git_dir);
    let top = sys::without_verbatim_prefix(top);
    let real_home = context
        .home_dir
        .and_then(|home| sys::real_path(home).ok())
        .map(|home| sys::without_verbatim_prefix(&home));
    let context = interpolate::Context {
        home_dir: real_home.as_deref().or(context.home_dir),
        ..context
    };
    let conditions = includes::conditional::Context {
        git_dir: Some(&git_dir),
        branch_name: branch.as_ref().map(gix_ref::FullName::as_ref),
    };
    let options = init::Options {
        includes: includes::Options::follow(context, conditions),
        ..Default::default()
    };
    let mut remotes = File::default();
    for section in files
        .iter()
        .flat_map(|file| file.sections_by_name("remote"))
        .flatten()
    {
        let _ = remotes.push_section(section.to_owned());
    }
    let mut config = File::default();
    for file in files {
        if let Err(error) = append_with_includes(&mut config, &file, &remotes, &top, options, 0) {
            notes::add(format!(
                "cannot read all of git's settings ({error}), so some do not count; git config \
                 --list shows where"
            ));
        }
    }
    config
}

/// Appends `file` to `config`, with each file that it includes in its place.
///
/// gitoxide applies the paths of one `[include]` in reverse order, so it is asked only whether the
/// condition of a section holds.
fn append_with_includes<'a>(
    config: &mut File,
    file: &File,
    remotes: &File,
    top: &'a Path,
    options: init::Options<'a>,
    depth: usize,
) -> Result<(), String> {
    // Git allows this many levels too.
    if depth > 10 {
        return Err("they include each other in a circle".to_owned());
    }
    for section in file.sections() {
        let name = section.header().name();
        let is_conditional = name.eq_ignore_ascii_case(b"includeIf");
        if !is_conditional && !name.eq_ignore_ascii_case(b"include") {
            config
                .push_section(section.to_owned())
                .map_err(|error| describe(&error))?;
            continue;
        }
        let mut condition = section.header().subsection_name().map(|name| name.to_vec());
        let mut own_options = options;
        // gitoxide lacks `worktree:`, which is to the working tree what `gitdir:` is to git's directory.
        if let Some(rest) = condition
            .as_ref()
            .and_then(|name| name.strip_prefix(b"worktree"))
        {
            condition = Some([b"gitdir", rest].concat());
            own_options.includes.conditional.git_dir = Some(top);
        }
        for path in section.values("path") {
            let mut probe = File::new(section.meta().clone());
            let spelled = if is_conditional {
                "includeIf"
            } else {
                "include"
            };
            probe
                .set_raw_value_by(
                    spelled,
                    condition.as_deref().map(gix_ref::bstr::BStr::new),
                    "path",
                    &path[..],
                )
                .map_err(|error| describe(&error))?;
            if let Some(included) = included_by(probe, [config, remotes], own_options)? {
                append_with_includes(config, &included, remotes, top, options, depth + 1)?;
            }
        }
    }
    Ok(())
}

/// The file that the one include in `probe` names, if its condition holds. `hasconfig:` looks for
/// remotes in the `known` settings, even in those that come later.
fn included_by(
    probe: File,
    known: [&File; 2],
    mut options: init::Options,
) -> Result<Option<File>, String> {
    let mut all = File::default();
    for file in known.into_iter().cloned().chain([probe]) {
        all.append(file).map_err(|error| describe(&error))?;
    }
    let own_sections = all.sections().count();
    options.includes.max_depth = 1;
    options.includes.err_on_max_depth_exceeded = false;
    all.resolve_includes(options)
        .map_err(|error| describe(&error))?;
    let path = all
        .sections()
        .nth(own_sections)
        .and_then(|section| section.meta().path.clone());
    Ok(path.and_then(|path| read(&path, Source::User)))
}

/// Reads one file. Like git, go on without one that cannot be opened: under sudo none of the user's
/// can.
fn read(path: &Path, source: Source) -> Option<File> {
    let text = file::read_if_possible(path)?;
    let parsed = File::from_bytes_no_includes(
        &text,
        Metadata::from(source).at(path),
        init::Options::default(),
    );
    let report = |error| {
        notes::add(format!(
            "{}: its settings do not count ({}); git config --list shows where to mend it",
            shown(path),
            describe(&error)
        ))
    };
    parsed.map_err(report).ok()
}

/// The settings that `git -c` hands to its hooks.
fn from_parameters() -> Option<File> {
    let settings =
        parameters::parse(std::env::var_os("GIT_CONFIG_PARAMETERS")?.as_encoded_bytes())?;
    let mut config = File::new(Metadata::from(Source::Cli));
    for (key, value) in &settings {
        let Some(key) = KeyRef::parse_unvalidated(key[..].into()) else {
            continue;
        };
        let value = value.as_deref().unwrap_or(b"true");
        let _ =
            config.set_raw_value_by(key.section_name, key.subsection_name, key.value_name, value);
    }
    Some(config)
}
