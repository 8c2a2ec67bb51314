//! Turning a page of the manual from Markdown into roff.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

/// `markdown` as sections of a man page. A table becomes a list, since it would not fit 80 columns.
pub(super) fn from_markdown(markdown: &str) -> String {
    let mut page = Page::default();
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(tag) => page.start(tag),
            Event::End(tag) => page.end(tag),
            Event::Text(text) if page.is_in_title => page.text(&text.to_uppercase()),
            Event::Text(text) => page.text(&text),
            Event::Code(code) => {
                page.roff += r"\fB";
                page.text(&code);
                page.roff += r"\fR";
            }
            Event::SoftBreak => page.roff.push('\n'),
            _ => {}
        }
    }
    // Readers of a man page look for this as a section of its own.
    page.roff.replace(".SS Exit status", ".SH EXIT STATUS") + "\n"
}

#[derive(Default)]
struct Page {
    roff: String,
    is_in_title: bool,
    /// The number of the next item, in a numbered list.
    item: Option<u64>,
    /// The headings of the table's columns, once they have been read.
    columns: Vec<String>,
    column: usize,
    /// Where the row of headings starts in `roff`.
    head_start: usize,
}

impl Page {
    fn request(&mut self, request: &str) {
        if !self.roff.is_empty() && !self.roff.ends_with('\n') {
            self.roff.push('\n');
        }
        self.roff += request;
    }

    fn text(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '.' if self.roff.ends_with('\n') => self.roff += r"\&.",
                '\\' => self.roff += r"\e",
                '-' => self.roff += r"\-",
                '\'' => self.roff += r"\(aq",
                '"' => self.roff += r"\(dq",
                _ if character.is_ascii() => self.roff.push(character),
                _ => self.roff += &format!(r"\[u{:04X}]", u32::from(character)),
            }
        }
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { level, .. } => {
                self.is_in_title = level == HeadingLevel::H1;
                self.request(if self.is_in_title { ".SH " } else { ".SS " });
            }
            Tag::Paragraph => self.request(".PP\n"),
            Tag::CodeBlock(_) => self.request(".PP\n.RS 4\n.nf\n"),
            Tag::List(first) => self.item = first,
            Tag::Item => {
                let mark = self
                    .item
                    .map_or(r"\(bu".to_owned(), |number| format!("{number}."));
                self.item = self.item.map(|number| number + 1);
                self.request(&format!(".IP {mark} 3\n"));
            }
            Tag::Strong | Tag::Emphasis => self.roff += r"\fI",
            Tag::TableHead => {
                self.columns.clear();
                self.column = 0;
                self.head_start = self.roff.len();
            }
            Tag::TableRow => self.column = 0,
            Tag::TableCell if self.column < self.columns.len() => self.start_cell(),
            _ => {}
        }
    }

    fn start_cell(&mut self) {
        let start = match self.column {
            0 => ".TP\n".to_owned(),
            _ if self.columns.len() == 2 => String::new(),
            1 => format!("{}: ", self.columns[1]),
            column => format!(".br\n{}: ", self.columns[column]),
        };
        self.request(&start);
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Heading(_) => self.is_in_title = false,
            TagEnd::CodeBlock => self.request(".fi\n.RE\n"),
            TagEnd::Strong | TagEnd::Emphasis => self.roff += r"\fR",
            TagEnd::TableCell => {
                if self.column == self.columns.len() {
                    self.columns.push(self.roff.split_off(self.head_start));
                }
                self.column += 1;
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_never_becomes_a_request_and_a_table_becomes_a_list() {
        let markdown = "# A title\n\n.x `-\\`\n\n| a | b | c |\n| - | - | - |\n| 1 | 2 | 3 |\n";
        assert_eq!(
            super::from_markdown(markdown),
            ".SH A TITLE\n.PP\n\\&.x \\fB\\-\\e\\fR\n.TP\n1\nb: 2\n.br\nc: 3\n"
        );
    }
}
