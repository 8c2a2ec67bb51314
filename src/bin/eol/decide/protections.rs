//! Weighing what protects a walked file against the project's rules.
//!
//! A seal outranks everything. Then comes a rule that is specific, then a format or test data, and
//! last a catch-all rule, the flags and the default.
//!
//! A named file is protected only where its own bytes show that the change would break it.

use anyhow::Result;
use eol::internal::{Change, Found};
use eol::{Ending, Survey};

use super::formats::{self, Format, Sample, Treatment};
use super::plan::Plan;
use super::test_data::{self, TestData};
use super::{FileContext, TextFile, git, not_text, rules, signs};
use crate::model::{EndingRule, Facts, Location, Protected, ProtectionReason, RuleLine, Seal};
use crate::sys::{self, escape};

/// The scripts that Authenticode signs.
const SIGNABLE: &[&str] = &[
    "ps1", "psm1", "psd1", "ps1xml", "psc1", "cdxml", "mof", "xaml", "vbs", "vbe", "js", "jse",
    "wsf",
];

/// One thing that protects a file.
pub(super) enum Protection<'a> {
    Signature,
    Seal(&'a Seal),
    Format(&'static Format),
    TestData(TestData),
}

/// All that protects the walked `file`, strongest first.
pub(super) fn of_text<'a>(file: &TextFile<'a>) -> Result<Vec<Protection<'a>>> {
    if file.context.has_protections
        && let Some(location) = file.facts.location()
    {
        return find(file, Some(location));
    }
    Ok(Vec::new())
}

/// Like [`of_text`], for a file that may be binary, and then has none.
pub(super) fn of_file<'a>(
    context: &'a FileContext,
    facts: &'a dyn Facts,
) -> Result<Vec<Protection<'a>>> {
    if !facts.survey().is_text() {
        return Ok(Vec::new());
    }
    of_text(&TextFile::surveyed(context, facts))
}

/// A format that keeps its CRLF whatever git stores.
pub(super) struct CrlfFormat {
    pub(super) protected: Protected,
    /// The file is sure to need CRLF, so that `--init` has git check it out with that.
    pub(super) is_sure: bool,
}

/// The format of the walked file, if that keeps its CRLF whatever git stores.
pub(super) fn crlf_format(context: &FileContext, facts: &dyn Facts) -> Result<Option<CrlfFormat>> {
    let file = TextFile::surveyed(context, facts);
    let found = |protection: Protection| {
        let Protection::Format(format) = protection else {
            return None;
        };
        let is_kept = format.treatment == Treatment::NeverLosesCrlf;
        let is_sure = is_kept && file.is_sure_to_need_crlf(format);
        // Other formats share these extensions.
        let is_likely = is_kept && !context.has_extension(&["cmd", "btm", "vcf", "vcs"]);
        let protected = Protected {
            why: protection.reason(facts.location()?),
            holds_when_named: false,
            levels_up: 0,
        };
        (is_sure || is_likely || format.is_message()).then_some(CrlfFormat { protected, is_sure })
    };
    Ok(of_file(context, facts)?.into_iter().find_map(found))
}

/// The protections that the name and the content of `file` show, and its `location` if given.
fn find<'a>(file: &TextFile, location: Option<&'a Location>) -> Result<Vec<Protection<'a>>> {
    let mut protections = Vec::new();
    // The largest signatures take 30,000 characters.
    let may_be_signed = file.context.has_extension(SIGNABLE);
    let tail = file
        .facts
        .tail(if may_be_signed { 128 * 1024 } else { 256 })?;
    if signs::is_signed(
        &not_text::narrowed(&tail, file.survey.encoding),
        may_be_signed,
    ) {
        protections.push(Protection::Signature);
    }
    let head = file.narrowed_head();
    if let Some(location) = location {
        protections.extend(location.seal.as_ref().map(Protection::Seal));
        protections.extend(test_data::recognise(location, &head).map(Protection::TestData));
    }
    let sample = Sample {
        name: sys::last_name(file.context.real_path).as_encoded_bytes(),
        location,
        head: &head,
        has_phrase: file.facts.contains_any(formats::phrases_to_find(&head))?,
    };
    protections.extend(
        formats::matching(&sample)
            .filter(|format| format.treatment.protects())
            .map(Protection::Format),
    );
    Ok(protections)
}

/// What the protections make of a planned change.
#[derive(Default)]
pub(super) struct Effect {
    /// Why the file may not change at all.
    pub(super) protected: Option<Protected>,
    /// It may change, but must not gain a final newline.
    pub(super) bars_final_newline: bool,
}

/// Weighs the change that `plan` would make, which starts with `first`.
pub(super) fn weigh(file: &TextFile, plan: &Plan, first: Change) -> Result<Effect> {
    let holds_when_named = |protection: &Protection| protection.holds_when_named(file, plan.to);
    let mut protections = of_text(file)?;
    if file.context.is_named_in_place && !file.context.has_protections {
        protections = find(file, None)?;
        protections.retain(holds_when_named);
    }
    if protections.is_empty() {
        return Ok(Effect::default());
    }
    let Some(location) = file.facts.location() else {
        return Ok(Effect::default());
    };
    let context = file.context;
    let speaks_of_it = |source: &RuleLine| rules::is_specific(source, location);
    let is_ending_ruled = rules::deciding_rule(file)?
        .is_some_and(|(rule, source)| rule == EndingRule::Ending(plan.to) && speaks_of_it(source));
    let is_newline_ruled =
        context.target().is_none() && context.rule.final_newline.is_some_and(speaks_of_it);

    // Git may store a batch file with LF, as long as every checkout gives it CRLF.
    let gets_crlf_back = matches!(context.rule.git.eol, Some((Ending::Crlf, _)))
        && git::must_be_stored_with_lf(file)?.is_some();

    let bars_newline = |protection: &Protection| {
        let is_by_catch_all = context.request.final_newline.is_none();
        !is_newline_ruled
            && match protection.treatment() {
                Treatment::LeftAlone => true,
                Treatment::NeverLosesCrlf => is_by_catch_all,
                _ => false,
            }
    };
    let bars = |protection: &Protection| {
        if protection.is_seal() {
            return true;
        }
        let treatment = protection.treatment();
        let is_outranked = (is_ending_ruled && treatment != Treatment::NeverGetsCrEndings)
            || (gets_crlf_back && treatment == Treatment::NeverLosesCrlf);
        let bars_ending = !is_outranked && bars_ending(treatment, plan.to, file.survey);
        // A change of BOM or encoding comes first, and a final newline last and so alone.
        match first.found {
            Found::NoEnding => {
                bars_newline(protection) || (bars_ending && treatment != Treatment::LeftAlone)
            }
            Found::NoBom => {
                bars_ending || matches!(treatment, Treatment::LeftAlone | Treatment::NeverGainsBom)
            }
            Found::Bom | Found::WideEncoding => bars_ending || treatment == Treatment::LeftAlone,
            Found::Ending(_) | Found::ExtraCr | Found::UnicodeBreak => bars_ending,
        }
    };

    Ok(Effect {
        protected: protections
            .iter()
            .find(|protection| bars(protection))
            .map(|protection| Protected {
                why: protection.reason(location),
                holds_when_named: protections
                    .iter()
                    .any(|own| holds_when_named(own) && bars(own)),
                levels_up: protection
                    .directory_len()
                    .map_or(0, |len| location.depth_below(len)),
            }),
        bars_final_newline: protections.iter().any(bars_newline),
    })
}

/// Whether `treatment` forbids giving a text the ending `to`.
fn bars_ending(treatment: Treatment, to: Ending, survey: &Survey) -> bool {
    match treatment {
        Treatment::LeftAlone => true,
        Treatment::NeverLosesCrlf => to != Ending::Crlf && survey.counts.crlf > 0,
        Treatment::NeverGainsCr => to != Ending::Lf,
        Treatment::NeverGetsCrEndings => to == Ending::Cr,
        Treatment::NeverGainsBom | Treatment::HoldsLoneCrs | Treatment::HoldsCrsBesideLf => false,
    }
}

impl Protection<'_> {
    /// The files that have it, in the plural.
    pub(super) fn files(&self) -> &'static str {
        match self {
            Protection::Signature | Protection::Seal(_) => "signed or checksummed files",
            Protection::Format(format) => format.what,
            Protection::TestData(_) => "test data",
        }
    }

    /// Whether it outranks every rule.
    pub(super) fn is_seal(&self) -> bool {
        matches!(self, Protection::Signature | Protection::Seal(_))
    }

    /// Whether it keeps even a named `file` from the ending `to`. A wildcard or xargs names files
    /// that nobody has looked at.
    fn holds_when_named(&self, file: &TextFile, to: Ending) -> bool {
        let Protection::Format(format) = self else {
            return matches!(self, Protection::Signature);
        };
        let head = file.narrowed_head();
        match format.treatment {
            Treatment::LeftAlone if format.is_message() => {
                file.context.request.target.is_none()
                    && to != Ending::Crlf
                    && file.survey.counts.crlf > 0
            }
            // A patch with CRLF throughout has been converted whole, and converting mends it.
            Treatment::LeftAlone => {
                format.is_patch() && file.survey.counts.crlf > 0 && !signs::starts_with_crlf(&head)
            }
            Treatment::NeverGainsCr => to != Ending::Lf && signs::has_shebang(&head),
            Treatment::NeverLosesCrlf => file.context.request.target.is_none(),
            _ => false,
        }
    }

    pub(super) fn treatment(&self) -> Treatment {
        match self {
            Protection::Format(format) => format.treatment,
            Protection::Signature | Protection::Seal(_) | Protection::TestData(_) => {
                Treatment::LeftAlone
            }
        }
    }

    fn reason(&self, location: &Location) -> ProtectionReason {
        match self {
            Protection::Signature => ProtectionReason::Signed,
            Protection::Seal(seal) => ProtectionReason::Sealed(Seal::clone(seal)),
            Protection::Format(format) => {
                ProtectionReason::Format(format.what, format.treatment.words())
            }
            Protection::TestData(data) => ProtectionReason::TestData {
                is_lifted_by_directory: data.is_lifted_by_directory,
                name: escape::name(sys::last_name(&sys::path_from_bytes(
                    &location.path[..data.cause_len],
                ))),
            },
        }
    }

    /// How much of the file's path is the directory that it is reported under, unless that is its
    /// own.
    fn directory_len(&self) -> Option<usize> {
        match self {
            Protection::Seal(seal) => Some(seal.directory_len),
            Protection::TestData(data) => Some(data.directory_len),
            Protection::Signature | Protection::Format(_) => None,
        }
    }
}
