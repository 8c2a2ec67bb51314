//! What dos2unix's settings mean for one text: its BOM, its test for binary, and its conversion.

use anyhow::Result;
use eol::internal::{self, Breaks, Controls, Watch};
use eol::{Encoding, Ending, Options, Surveyor};

use super::args::{Characters, Settings};
use super::code_page::{self, Table};
use crate::conversion::{self, Conversion, Out};

/// A byte order mark that dos2unix knows. It does not know UTF-32's.
#[derive(Clone, Copy)]
pub struct Mark {
    pub name: &'static str,
    pub bytes: &'static [u8],
    encoding: Encoding,
}

const UTF8: Mark = Mark { name: "UTF-8", bytes: Encoding::Utf8.bom(), encoding: Encoding::Utf8 };
const MARKS: [Mark; 4] = [
    UTF8,
    Mark { name: "UTF-16LE", bytes: Encoding::Utf16Le.bom(), encoding: Encoding::Utf16Le },
    Mark { name: "UTF-16BE", bytes: Encoding::Utf16Be.bom(), encoding: Encoding::Utf16Be },
    Mark { name: "GB18030", bytes: b"\x84\x31\x95\x33", encoding: Encoding::Legacy },
];

impl Mark {
    /// Whether more bytes could make `head` a mark.
    pub fn may_start(head: &[u8]) -> bool {
        MARKS.iter().any(|mark| mark.bytes.len() > head.len() && mark.bytes.starts_with(head))
    }
}

impl Settings {
    /// The ending that is converted.
    pub fn source(&self) -> Ending {
        match (self.to_unix, self.is_mac) {
            (true, false) => Ending::Crlf,
            (true, true) => Ending::Cr,
            (false, _) => Ending::Lf,
        }
    }

    pub fn target(&self) -> Ending {
        match (self.to_unix, self.is_mac) {
            (true, _) => Ending::Lf,
            (false, false) => Ending::Crlf,
            (false, true) => Ending::Cr,
        }
    }
}

/// One input under some settings.
pub struct Text<'a> {
    pub settings: &'a Settings,
    /// The mark that it has.
    pub mark: Option<Mark>,
    /// The mark that it has, or is assumed to.
    pub read_as: Option<Mark>,
    code_page: Option<Table>,
}

impl<'a> Text<'a> {
    pub fn new(settings: &'a Settings, head: &[u8]) -> Text<'a> {
        let mark = MARKS.into_iter().find(|mark| head.starts_with(mark.bytes));
        let assumed = MARKS.into_iter().find(|mark| settings.characters == Characters::Assume(mark.encoding));
        let code_page = match settings.characters {
            _ if mark.is_some() => None,
            Characters::SevenBit => Some(code_page::seven_bit()),
            Characters::CodePage(page) if settings.to_unix => Some(code_page::to_latin1(page)),
            Characters::CodePage(page) => Some(code_page::from_latin1(page)),
            Characters::AsTheyAre | Characters::Assume(_) => None,
        };
        Text { settings, mark, read_as: mark.or(assumed), code_page }
    }

    pub fn mark_len(&self) -> usize {
        self.mark.map_or(0, |mark| mark.bytes.len())
    }

    pub fn is_utf16(&self) -> bool {
        self.encoding().unit_len() == 2
    }

    /// The mark of the encoding that is written, whether or not the mark itself is.
    pub fn written_as(&self) -> Mark {
        self.read_as.filter(|_| !self.is_decoding()).unwrap_or(UTF8)
    }

    pub fn writes_mark(&self) -> bool {
        self.settings.add_bom || (self.settings.keep_bom && self.read_as.is_some())
    }

    /// A surveyor of what follows the mark, whose flaw is what stops the conversion.
    pub fn surveyor(&self) -> Surveyor {
        let controls = match self.settings.target() {
            _ if self.settings.force => Controls::None,
            Ending::Crlf => Controls::MostUnlessAfterCr,
            _ => Controls::Most,
        };
        self.watching(Watch { controls, malformed: self.is_decoding() })
    }

    /// The same for `-i`, whose flaw is what makes a file binary.
    pub fn info_surveyor(&self) -> Surveyor {
        self.watching(Watch { controls: Controls::Most, malformed: false })
    }

    /// Writes the mark if there is to be one, and returns the conversion of what follows it.
    pub fn start<'b>(&'b self, scratch: &'b mut [u8], out: Out<'b>) -> Result<Conversion<'b>> {
        if self.writes_mark() {
            conversion::write(out, self.written_as().bytes)?;
        }
        let settings = self.settings;
        let breaks =
            if settings.target() == Ending::Crlf { Breaks::LfAfterEvenCrs } else { Breaks::Only(settings.source()) };
        let options = Options::new(settings.target())
            .encoding(self.encoding())
            .to_utf8(self.is_decoding())
            .final_newline(settings.add_eol);
        let options = internal::converting_as_dos2unix(breaks, settings.twice, options);
        Ok(Conversion::new(options, scratch, out).with_code_page(self.code_page.as_ref()))
    }

    fn encoding(&self) -> Encoding {
        self.read_as.map_or(Encoding::Legacy, |mark| mark.encoding)
    }

    fn is_decoding(&self) -> bool {
        self.is_utf16() && !self.settings.keep_utf16
    }

    fn watching(&self, watch: Watch) -> Surveyor {
        internal::surveying_as_dos2unix(watch, Surveyor::with_encoding(self.encoding()))
    }
}
