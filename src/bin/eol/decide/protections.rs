//! Weighing what protects a walked file against the project's rules.
//!
//! In a walk, a seal outranks every rule. Then comes a rule that is specific, then a format or test data, and
//! last a catch-all rule, the flags and the default.
//!
//! A named file is protected only where its name or content shows that the change would break it. So a
//! named patch is converted if it has CRLF throughout, and kept if its header has LF.

use eol::internal::{Change, Found};
use eol::{Ending, Survey};

use super::wanted::Wanted;
use super::{Goal, Version, rules};
use crate::classify::{Protection, Treatment, WhenNamed};
use crate::model::{EndingRule, Protected, RuleLine};

/// What the protections make of a planned change.
#[derive(Default)]
pub(super) struct Effect {
    /// Why the file may not change at all.
    pub(super) protected: Option<Protected>,
    /// It may change, but must not gain a final newline.
    pub(super) bars_final_newline: bool,
}

/// Weighs the change that `wanted` would make, which starts with `first`.
pub(super) fn weigh(file: &Version, wanted: &Wanted, first: Change) -> Effect {
    let context = &file.context;
    let holds_when_named = |protection: &Protection| match protection.when_named {
        WhenNamed::Yields => false,
        // A named HTTP message may be converted to CRLF. A batch file stays protected, so that it gains
        // no final newline.
        WhenNamed::HoldsWithoutTarget => {
            context.request().target.is_none()
                && (wanted.to != Ending::Crlf || protection.treatment != Treatment::KeepsExactBytes)
        }
        WhenNamed::Holds => true,
    };
    let holds = |protection: &&Protection| {
        context.has_protections() || (context.is_named_in_place() && holds_when_named(protection))
    };
    let protections: Vec<_> = file.class.protections.iter().filter(holds).collect();
    if protections.is_empty() || wanted.goal.is_earlier() {
        return Effect::default();
    }

    let speaks_of_it = |source: &RuleLine| file.is_singled_out_by(source);
    let is_ending_ruled = rules::deciding_rule(file, wanted.goal).is_some_and(|(rule, source)| {
        rule == EndingRule::Ending(wanted.to) && speaks_of_it(source)
    });
    let is_newline_ruled = context.request().target.is_none()
        && context.rule().final_newline.is_some_and(speaks_of_it);

    // A copy of a batch file may be required to have LF, if a rule gives the file itself its CRLF back.
    let gets_crlf_back = matches!(wanted.goal, Goal::Required(..))
        && matches!(
            context.rule().ending_rule(),
            Some((EndingRule::Ending(Ending::Crlf), _))
        );

    let bars_newline = |protection: &Protection| {
        let is_by_catch_all = context.request().final_newline.is_none();
        !is_newline_ruled
            && match protection.treatment {
                Treatment::KeepsExactBytes => true,
                Treatment::NeverLosesCrlf => is_by_catch_all,
                _ => false,
            }
    };
    let bars = |protection: &Protection| {
        if protection.is_seal() {
            return true;
        }
        let treatment = protection.treatment;
        let is_outranked = (is_ending_ruled && treatment != Treatment::NeverGetsCrEndings)
            || (gets_crlf_back && treatment == Treatment::NeverLosesCrlf);
        let bars_ending = !is_outranked && bars_ending(treatment, wanted.to, &file.survey);
        // A change of BOM or encoding comes first, and a final newline last and so alone.
        match first.found {
            Found::NoEnding => {
                bars_newline(protection) || (bars_ending && treatment != Treatment::KeepsExactBytes)
            }
            Found::NoBom => {
                bars_ending
                    || matches!(
                        treatment,
                        Treatment::KeepsExactBytes | Treatment::NeverGainsBom
                    )
            }
            Found::Bom | Found::WideEncoding => {
                bars_ending || treatment == Treatment::KeepsExactBytes
            }
            Found::Ending(_) | Found::ExtraCr | Found::UnicodeBreak => bars_ending,
        }
    };

    Effect {
        protected: protections
            .iter()
            .find(|protection| bars(protection))
            .map(|protection| Protected {
                why: protection.reason.clone(),
                holds_when_named: protections
                    .iter()
                    .any(|own| holds_when_named(own) && bars(own)),
                levels_up: protection
                    .directory_len
                    .zip(file.location.as_ref())
                    .map_or(0, |(len, location)| location.depth_below(len)),
            }),
        bars_final_newline: protections
            .iter()
            .any(|protection| bars_newline(protection)),
    }
}

/// Whether `treatment` forbids giving a text the ending `to`.
fn bars_ending(treatment: Treatment, to: Ending, survey: &Survey) -> bool {
    match treatment {
        Treatment::KeepsExactBytes => true,
        Treatment::NeverLosesCrlf => to != Ending::Crlf && survey.counts.crlf > 0,
        Treatment::NeverGainsCr => to != Ending::Lf,
        Treatment::NeverGetsCrEndings => to == Ending::Cr,
        Treatment::NeverGainsBom => false,
    }
}
