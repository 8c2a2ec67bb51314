//! The one classification: what a file is, by its name, its place and its bytes.
//!
//! [`classify`] is asked once for each version of a file. The protections, the kind of file in a
//! diagnosis, the lines of `--init` and the reasons to skip a file all come from its [`Class`].

mod binary_formats;
mod class;
mod declared_encoding;
mod formats;
mod not_text;
mod sample;
pub mod signs;
pub mod source_code;
pub mod test_data;
mod wide_text;

use anyhow::Result;
use eol::Encoding;

use crate::input::{self, Content};
use crate::model::{Location, ProtectionReason};
use crate::sys::{self, escape};
pub use class::{Certainty, Class, NotText, Protection, Treatment, WhenNamed};
pub use sample::{HEAD_LEN, Name, Subject};
use sample::{Sample, narrowed};

/// The scripts that Authenticode signs.
const SIGNABLE: &[&str] = &[
    "ps1", "psm1", "psd1", "ps1xml", "psc1", "cdxml", "mof", "xaml", "vbs", "vbe", "js", "jse",
    "wsf",
];

/// The class of `subject`, which holds `content`. `scratch` is room for the converter's output.
pub fn classify(subject: &Subject, content: &mut Content, scratch: &mut [u8]) -> Result<Class> {
    let head = subject.head;
    let mut class = Class {
        not_text: not_text::find(subject, head, content, scratch)?,
        may_be_key: not_text::may_be_key(subject),
        is_converted_png: signs::is_converted_png(head),
        ..Class::default()
    };
    let is_plainly_text = class
        .not_text
        .as_ref()
        .is_some_and(|own| own.is_plainly_text);
    if !subject.survey.is_text() && !is_plainly_text && !subject.config.request.force {
        class.protections.extend(by_place(subject, head));
        return Ok(class);
    }

    let encoding = subject.survey.encoding;
    // Legacy bytes may follow the BOM of UTF-8.
    let bom = if encoding == Encoding::Legacy {
        Encoding::Utf8.bom()
    } else {
        encoding.bom()
    };
    let head = narrowed(head.strip_prefix(bom).unwrap_or(head), encoding);
    if subject.config.request.to_utf8
        || (subject.config.request.explains && encoding.unit_len() > 1)
    {
        class.declared_encoding = declared_encoding::other_than_utf8(&head);
    }
    // Under `--no-rules` nothing protects a file, so its format says only what its lone CRs are.
    if !subject.config.use_rules && !subject.config.is_restoring() && subject.survey.counts.cr == 0
    {
        return Ok(class);
    }
    let sample = Sample {
        name: subject.name,
        location: subject.location,
        head: &head,
        has_crlf: subject.survey.counts.crlf > 0,
        has_phrase: input::contains_any(
            content,
            formats::phrases_to_find(subject.name.last(), &head),
        )?,
    };
    if is_signed(subject, content)? {
        class.protections.push(Protection {
            when_named: WhenNamed::Holds,
            ..Protection::new(ProtectionReason::Signed, Treatment::KeepsExactBytes)
        });
    }
    class.protections.extend(by_place(subject, &head));
    formats::add_to(&mut class, &sample);
    Ok(class)
}

fn is_signed(subject: &Subject, content: &mut Content) -> Result<bool> {
    // The largest signatures take 30,000 characters.
    let may_be_signed = subject.name.has_extension(SIGNABLE);
    let tail = content.tail(if may_be_signed { 128 * 1024 } else { 256 })?;
    let tail = narrowed(&tail, subject.survey.encoding);
    Ok(signs::is_signed(&tail, may_be_signed))
}

/// What protects `subject` for where it lies, whatever its format.
fn by_place(subject: &Subject, head: &[u8]) -> impl Iterator<Item = Protection> + use<> {
    let found = subject
        .location
        .map(|location| [as_sealed(location), as_test_data(location, head)]);
    found.into_iter().flatten().flatten()
}

fn as_sealed(location: &Location) -> Option<Protection> {
    let seal = location.seal.as_ref()?;
    Some(Protection {
        directory_len: Some(seal.directory_len),
        ..Protection::new(
            ProtectionReason::Sealed(seal.clone()),
            Treatment::KeepsExactBytes,
        )
    })
}

fn as_test_data(location: &Location, head: &[u8]) -> Option<Protection> {
    let data = test_data::recognise(location, head)?;
    let path = sys::path_from_bytes(&location.path[..data.cause_len]);
    let reason = ProtectionReason::TestData {
        is_lifted_by_directory: data.is_lifted_by_directory,
        name: escape::name(sys::last_name(&path)),
    };
    Some(Protection {
        directory_len: Some(data.directory_len),
        fails_no_check: true,
        ..Protection::new(reason, Treatment::KeepsExactBytes)
    })
}
