//! The plan for one version by itself.

use std::path::Path;

use eol::{Binary, Ending, LoneCr, Survey};

use crate::decide::{FileContext, Goal, decide, stream};
use crate::input::{self, Content, Pumped};
use crate::model::{
    Config, EndingRule, Extent, Handling, Note, Plan, Request, Rule, RuleLine, Skip, Status, Target,
};
use crate::run::examine::{self, Source};

fn decided(request: &Request, rule: &Rule, handling: Handling, path: &str, bytes: &[u8]) -> Plan {
    let config = Config::from(request.clone());
    let context = FileContext {
        project_rule: Some(*rule),
        ..FileContext::plain(&config, handling, Path::new(path))
    };
    let mut source = Source {
        content: Content::of_bytes(bytes),
        file: None,
    };
    source.plan(context, &mut [0; 4096]).unwrap()
}

fn result(handling: Handling, text: &str) -> String {
    let plan = decided(
        &Request::default(),
        &Rule::default(),
        handling,
        "f",
        text.as_bytes(),
    );
    match plan.edit {
        Some(crate::model::Edit::Convert(options, _)) => {
            options.convert(text).unwrap().into_owned()
        }
        _ => text.to_owned(),
    }
}

fn to(target: Target) -> Request {
    Request {
        target: Some(target),
        ..Request::default()
    }
}

fn rule(verdict: EndingRule) -> Rule {
    Rule {
        by_editor: Some((verdict, Box::leak(Box::<RuleLine>::default()))),
        ..Rule::default()
    }
}

#[test]
fn the_routes_differ_only_in_a_cr_within_a_line() {
    for handling in [Handling::Stream, Handling::AsAsked, Handling::Careful] {
        assert_eq!(result(handling, "a\r\r\nb\n\r"), "a\nb\n");
        assert_eq!(result(handling, "a\rb\r"), "a\nb\n");
        let expected = if handling == Handling::Careful {
            "a\rb\n"
        } else {
            "a\nb\n"
        };
        assert_eq!(result(handling, "a\rb\r\n"), expected);
    }
}

#[test]
fn kept_and_merged_crs_do_not_vote_for_the_dominant_ending() {
    let text = b"a\r\r\rb\n\r\r\rc\nd\r\n";
    for (lone_cr, expected) in [
        (LoneCr::Convert, Ending::Cr),
        (LoneCr::Keep, Ending::Lf),
        (LoneCr::Merge, Ending::Cr),
    ] {
        let request = Request {
            lone_cr: Some(lone_cr),
            ..to(Target::Dominant)
        };
        let plan = decided(&request, &Rule::default(), Handling::AsAsked, "f", text);
        assert_eq!(plan.target, Some(expected), "{lone_cr:?}");
    }
}

#[test]
fn a_rule_names_the_target_and_bars_another() {
    let crlf = rule(EndingRule::Ending(Ending::Crlf));
    let by_rule = decided(&Request::default(), &crlf, Handling::Careful, "f", b"a\n");
    assert!(matches!(by_rule.status, Status::Differs(_)) && by_rule.target == Some(Ending::Crlf));
    let barred = decided(
        &to(Target::Ending(Ending::Lf)),
        &crlf,
        Handling::Careful,
        "f",
        b"a\r\n",
    );
    assert!(
        matches!(barred.status, Status::Skipped(Skip::OtherEnding(_))) && barred.edit.is_none()
    );
}

#[test]
fn a_file_that_needs_no_change_is_not_counted_as_left_alone() {
    let plan = decided(
        &Request::default(),
        &rule(EndingRule::LeaveAlone),
        Handling::Careful,
        "f",
        b"a\rb\n",
    );
    assert_eq!(
        (plan.status, plan.notes),
        (Status::Unchanged, Vec::<Note>::new())
    );
}

#[test]
fn a_stream_fails_only_if_it_was_changed_before_it_proved_binary() {
    let config = Config::from(Request::default());
    let context = FileContext::plain(&config, Handling::Stream, Path::new("-"));
    let status = |before: &[u8]| {
        let tally = input::try_converting(
            &mut Content::of_bytes(before),
            Ending::Lf.into(),
            &mut [0; 4096],
            Extent::Whole,
        )
        .unwrap();
        let head = [before, b"\0"].concat();
        let pumped = Pumped {
            survey: Survey::of(&head),
            tally,
            head,
        };
        let version = examine::live_stream(context.clone(), &pumped).unwrap();
        match stream::failure(&version, &tally) {
            Some(message) => Status::Failed(message),
            None => {
                decide(&version, Goal::ASKED, &|_, _| Ok(tally.first_change))
                    .unwrap()
                    .status
            }
        }
    };
    assert_eq!(
        status(b"ab\ncd"),
        Status::Skipped(Skip::Binary(Binary::Nul))
    );
    assert!(
        matches!(status(b"a\r\nb"), Status::Failed(message) if message.contains("first 4 bytes"))
    );
}
