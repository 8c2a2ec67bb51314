//! Notes that are held back to the end of a run, so that each cause takes one line however many
//! files it touches.

use std::collections::HashMap;
use std::mem::discriminant;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::console::{Console, Label, labelled};
use crate::model::{Handling, Note, Outcome, ProtectionReason, Seal, Skip, counted};
use crate::sys::{self, escape};

#[derive(Default)]
pub struct GroupedNotes {
    /// In the order in which they came up.
    groups: Vec<Group>,
    positions: HashMap<String, usize>,
}

pub enum Topic {
    LeftAlone(Skip),
    Note(Note),
    /// What is still wrong with a file that only `--fix` can put right.
    NeedsFix(String),
}

struct Group {
    topic: Topic,
    first: PathBuf,
    /// The directory that all the files are reported under, if that is one.
    directory: Option<PathBuf>,
    count: u64,
    is_warning: bool,
}

impl Topic {
    /// A text that is the same for the topics which share a note.
    fn key(&self) -> String {
        match self {
            Topic::LeftAlone(Skip::Protected(protected)) => match &protected.why {
                why @ (ProtectionReason::TestData { .. }
                | ProtectionReason::Sealed(Seal { trouble: None, .. })) => {
                    format!("{:?} {}", discriminant(why), protected.holds_when_named)
                }
                _ => protected.explained(1),
            },
            Topic::LeftAlone(skip @ Skip::OtherEnding(_)) => {
                format!("skip {:?}", discriminant(skip))
            }
            Topic::LeftAlone(skip) => skip.to_string(),
            Topic::Note(note) => format!("note {:?}", discriminant(note)),
            Topic::NeedsFix(words) => words.clone(),
        }
    }

    /// Whether even a check must tell of it. The summary counts the others.
    fn is_warning(&self) -> bool {
        match self {
            Topic::LeftAlone(Skip::Protected(protected)) => {
                matches!(
                    protected.why,
                    ProtectionReason::Sealed(Seal {
                        trouble: Some(_),
                        ..
                    })
                )
            }
            Topic::LeftAlone(
                Skip::OtherEnding(_) | Skip::BinaryToGit(..) | Skip::LinkStandIn | Skip::KeptCrs,
            ) => false,
            Topic::Note(Note::KeptCrs(_) | Note::UnclosedQuote { .. }) => false,
            Topic::LeftAlone(_) | Topic::Note(_) | Topic::NeedsFix(_) => true,
        }
    }

    /// The directory that the protected file at `path` is reported under.
    fn directory(&self, path: &Path) -> Option<PathBuf> {
        let Topic::LeftAlone(Skip::Protected(protected)) = self else {
            return None;
        };
        // That directory may lie above all that the path spells out.
        let spelled_out = sys::parent_of(path)
            .ancestors()
            .take(protected.levels_up + 1)
            .last()?;
        Some(if spelled_out.as_os_str().is_empty() {
            ".".into()
        } else {
            spelled_out.to_owned()
        })
    }

    /// What is said of `count` files.
    fn message(&self, count: u64) -> String {
        let (rule, them) = if count == 1 {
            ("the rule", "it")
        } else {
            ("rules such as", "them")
        };
        match self {
            Topic::LeftAlone(Skip::Protected(protected)) => {
                format!("left alone {}", protected.explained(count))
            }
            Topic::LeftAlone(Skip::OtherEnding(line)) => {
                format!("left alone by {rule} {line}; --overrule converts {them}")
            }
            Topic::LeftAlone(skip) => format!("left alone: {skip}"),
            Topic::Note(note) => note.to_string(),
            Topic::NeedsFix(words) => words.clone(),
        }
    }
}

impl GroupedNotes {
    pub fn add(&mut self, outcome: &Outcome, topic: Topic) {
        let directory = topic.directory(&outcome.path);
        let is_warning = topic.is_warning() || outcome.handling == Handling::AsAsked;
        let at = *self
            .positions
            .entry(topic.key())
            .or_insert(self.groups.len());
        let Some(group) = self.groups.get_mut(at) else {
            let first = outcome.path.clone();
            return self.groups.push(Group {
                topic,
                first,
                directory,
                count: 1,
                is_warning,
            });
        };
        group.count += 1;
        if let (Topic::Note(own), Topic::Note(other)) = (&mut group.topic, &topic) {
            own.add(other);
        }
        group.is_warning |= is_warning;
        if group.directory != directory {
            group.directory = None;
        }
    }

    /// Prints the `most` notes that matter most, or all in the order in which they came up.
    pub fn print(&self, only_warnings: bool, most: usize, console: &mut Console) {
        let mut groups: Vec<_> = self
            .groups
            .iter()
            .filter(|group| group.is_warning || !only_warnings)
            .collect();
        if groups.len() > most {
            groups.sort_by_key(|group| !group.is_warning);
            let more = groups.split_off(most - 1).len() as u64;
            console.message(&format!("note: -v shows {}", counted(more, "more note")));
        }
        for group in groups {
            let first = escape::name(&group.first);
            let mut message = group.topic.message(group.count);
            let subject = match &group.directory {
                Some(directory) if group.count > 1 && directory != Path::new(".") => {
                    message = format!("{} {message}", counted(group.count, "file"));
                    format!("{}{MAIN_SEPARATOR}", escape::name(directory))
                }
                _ if group.count > 1 => {
                    format!("{first} and {}", counted(group.count - 1, "more file"))
                }
                _ => first,
            };
            labelled(console, Label::Note, &subject, &message);
        }
    }
}
