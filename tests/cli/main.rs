//! The real binary, a module per topic.

mod check;
mod convert;
mod csv_files;
mod deadline;
mod dos2unix;
#[cfg(unix)]
mod dos2unix_differential;
mod encodings;
#[cfg(target_os = "linux")]
mod faults;
mod formats;
mod generated;
#[cfg(unix)]
mod git_oracle;
mod hooks;
#[cfg(unix)]
mod kills;
mod layers;
#[cfg(target_os = "linux")]
mod metadata;
#[cfg(unix)]
mod odd_files;
mod one_verdict;
mod properties;
mod protections;
mod released;
mod repository;
mod rules;
#[cfg(target_os = "linux")]
mod scale;
mod streams;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod walk;
#[cfg(windows)]
mod windows;
mod writing;
