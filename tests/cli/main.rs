//! The real binary, a module per topic.

#[cfg(target_os = "linux")]
mod advice;
mod boms;
mod both_copies;
mod cached;
mod causes;
mod check;
mod cleanup;
mod code_pages;
mod committed;
mod convert;
mod csv_files;
mod deadline;
mod diff;
mod documents;
mod dos2unix;
#[cfg(unix)]
mod dos2unix_differential;
#[cfg(unix)]
mod editorconfig_oracle;
mod encodings;
mod explain;
#[cfg(unix)]
mod explanations;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod file_systems;
mod fix;
mod fix_grid;
#[cfg(target_os = "linux")]
mod foreign_repositories;
mod formats;
mod generated;
#[cfg(unix)]
mod git_oracle;
mod git_walk;
mod hooks;
mod index;
#[cfg(target_os = "linux")]
mod index_faults;
mod init;
#[cfg(unix)]
mod kills;
mod late_facts;
mod layers;
mod letter_case;
mod lone_crs;
#[cfg(target_os = "linux")]
mod metadata;
#[cfg(unix)]
mod newer_tools;
#[cfg(unix)]
mod odd_files;
mod one_verdict;
#[cfg(target_os = "linux")]
mod other_programs;
mod output_directory;
mod pasting;
mod policy;
mod proof;
mod properties;
mod protections;
mod recipes;
mod released;
mod repository;
mod rules;
#[cfg(target_os = "linux")]
mod scale;
#[cfg(target_os = "linux")]
mod signals;
mod since;
mod states;
#[cfg(target_os = "linux")]
mod strace;
mod streams;
mod support;
#[cfg(target_os = "linux")]
mod system_calls;
#[cfg(target_os = "linux")]
mod terminal;
mod tips;
mod undone;
mod walk;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
mod windows_settings;
mod writing;
