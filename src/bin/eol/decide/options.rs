//! From the user's request to the converter's options.

use eol::{Bom, Encoding, Ending, Options, internal};

use crate::model::Request;

/// The options that follow from `request` and what it makes of the `bom`, for text in `encoding`.
pub fn requested(request: &Request, bom: Option<Bom>, to: Ending, encoding: Encoding) -> Options {
    // A legacy code page is converted like UTF-8, except under `--bom add` or `--unicode-breaks`.
    // Calling it UTF-8 lets these options equal those that `run::ahead` guessed from the first lines.
    let is_like_utf8 =
        encoding == Encoding::Legacy && bom != Some(Bom::Add) && !request.unicode_breaks;
    let options = Options::new(to)
        .encoding(if is_like_utf8 {
            Encoding::Utf8
        } else {
            encoding
        })
        .unicode_breaks(request.unicode_breaks && encoding != Encoding::Legacy)
        .bom(bom.unwrap_or(Bom::Keep))
        .to_utf8(request.to_utf8);
    // As in dos2unix and unix2dos: a BOM trips Unix tools, and tells Windows programs that it is UTF-8.
    let has_bom = bom.is_none().then_some(to != Ending::Lf);
    internal::bom_when_decoding(options, has_bom)
}
