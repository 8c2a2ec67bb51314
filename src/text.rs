//! The traits that let one function take strings and bytes alike.

use std::borrow::Cow;
use std::ops::Range;

use private::{Owned, Sealed, Slice};

/// A string or bytes: `str`, `[u8]`, and what owns or refers to them. It cannot be implemented
/// outside this crate.
pub trait Text: Sealed {
    /// `str` or `[u8]`.
    type Slice: Slice + ?Sized;

    #[doc(hidden)]
    fn as_text(&self) -> &Self::Slice;
}

/// `String` or `Vec<u8>`. It cannot be implemented outside this crate.
pub trait Buffer: Text + Owned {}

pub(crate) mod private {
    use super::Range;

    /// Keeps other crates from implementing the public traits.
    pub trait Sealed {}

    /// `str` or `[u8]`.
    pub trait Slice: ToOwned + AsRef<[u8]> {
        const IS_STR: bool;

        /// `range` must start and end beside an ASCII byte or an end of the text.
        fn part(&self, range: Range<usize>) -> &Self;

        /// `bytes` must be such text with nothing changed but whole characters.
        fn own(bytes: Vec<u8>) -> Self::Owned;
    }

    /// `String` or `Vec<u8>`.
    pub trait Owned {
        fn append_text(&mut self, bytes: &[u8]);
        fn edit(&mut self, edit: impl FnOnce(&mut Vec<u8>));
    }
}

/// The bytes of any text.
pub(crate) fn bytes<T: Text + ?Sized>(text: &T) -> &[u8] {
    text.as_text().as_ref()
}

/// Converted `bytes` as the owned form of `T`.
pub(crate) fn owned<T: Text + ?Sized>(bytes: Vec<u8>) -> <T::Slice as ToOwned>::Owned {
    T::Slice::own(bytes)
}

impl Slice for str {
    const IS_STR: bool = true;

    fn part(&self, range: Range<usize>) -> &str {
        &self[range]
    }

    fn own(bytes: Vec<u8>) -> String {
        // Validating again is the price of keeping `unsafe` out; the second arm is never taken.
        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

impl Slice for [u8] {
    const IS_STR: bool = false;

    fn part(&self, range: Range<usize>) -> &[u8] {
        &self[range]
    }

    fn own(bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }
}

impl Buffer for String {}

impl Owned for String {
    fn append_text(&mut self, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Ok(text) => self.push_str(text),
            Err(_) => self.push_str(&String::from_utf8_lossy(bytes)),
        }
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = std::mem::take(self).into_bytes();
        edit(&mut bytes);
        *self = str::own(bytes);
    }
}

impl Buffer for Vec<u8> {}

impl Owned for Vec<u8> {
    fn append_text(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Vec<u8>)) {
        edit(self);
    }
}

macro_rules! text {
    ($slice:ty: $([$($generics:tt)*] $text:ty),*) => {$(
        impl<$($generics)*> Sealed for $text {}

        impl<$($generics)*> Text for $text {
            type Slice = $slice;

            fn as_text(&self) -> &$slice {
                self
            }
        }
    )*};
}

text!(str: [] str, [] String, [] Box<str>, [] Cow<'_, str>);
text!([u8]: [] [u8], [] Vec<u8>, [] Box<[u8]>, [] Cow<'_, [u8]>, [const N: usize] [u8; N]);

impl<T: Text + ?Sized> Sealed for &T {}

impl<T: Text + ?Sized> Text for &T {
    type Slice = T::Slice;

    fn as_text(&self) -> &T::Slice {
        (**self).as_text()
    }
}
