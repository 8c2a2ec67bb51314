//! The letters that follow `-i`.

/// What one letter after `-i` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flag {
    Dos,
    Unix,
    Mac,
    Bom,
    TextOrBinary,
    LastLine,
    OnlyToConvert,
    Header,
    Nul,
    NoDirectory,
}

impl Flag {
    fn from_letter(letter: char) -> Option<Flag> {
        Some(match letter {
            'd' => Flag::Dos,
            'u' => Flag::Unix,
            'm' => Flag::Mac,
            'b' => Flag::Bom,
            't' => Flag::TextOrBinary,
            'e' => Flag::LastLine,
            'c' => Flag::OnlyToConvert,
            'h' => Flag::Header,
            '0' => Flag::Nul,
            'p' => Flag::NoDirectory,
            _ => return None,
        })
    }
}

const DEFAULT_COLUMNS: [Flag; 5] = [
    Flag::Dos,
    Flag::Unix,
    Flag::Mac,
    Flag::Bom,
    Flag::TextOrBinary,
];

/// The flags that `-i` has been given.
#[derive(Clone, Copy, Default)]
pub struct Flags(u16);

impl Flags {
    /// Adds `letters`, or returns the first that is unknown.
    pub fn add(&mut self, letters: &str) -> Result<(), char> {
        let mut chooses_columns = false;
        for letter in letters.chars() {
            let flag = Flag::from_letter(letter).ok_or(letter)?;
            chooses_columns |= !matches!(flag, Flag::Header | Flag::Nul | Flag::NoDirectory);
            self.set(flag);
        }
        if !chooses_columns {
            DEFAULT_COLUMNS.into_iter().for_each(|flag| self.set(flag));
        }
        Ok(())
    }

    pub(super) fn set(&mut self, flag: Flag) {
        self.0 |= 1 << flag as u16;
    }

    pub(super) fn has(self, flag: Flag) -> bool {
        self.0 >> flag as u16 & 1 == 1
    }
}
