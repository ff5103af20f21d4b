//! Why a text is not an integer.

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("no number: it is empty or blank")]
    Empty,
    #[error("expected a digit, but the number ends here")]
    MissingDigit,
    #[error("'{0}' is not a digit")]
    Stray(char),
    #[error("'{0}' is out of place: a number has one sign, at its front")]
    Sign(char),
    #[error("'{0}' is not a decimal digit: this looks hexadecimal, which needs 0x in front")]
    HexDigit(char),
    #[error(
        "expected a number, found '{0}'; remove any title or label, and put 0x before hexadecimal"
    )]
    Title(char),
    #[error(
        "'.' marks a fraction or scientific notation, not an integer; write out every digit, with no points"
    )]
    Point,
    #[error("'{0}' starts an exponent; write out every digit, or put 0x before hexadecimal")]
    Exponent(char),
    #[error("',' may be a decimal comma, and only integers are read; groups look like 1,234,567")]
    DecimalComma,
    #[error(
        "'{0}' does not set off a run of equal groups of 3, 5 or 10 digits, so this may be two numbers"
    )]
    BadGroup(char),
    #[error(
        "'{1}' follows groups set off by '{0}', so it may be a decimal mark or a second number"
    )]
    MixedSeparators(char, char),
    #[error(
        "'{0}' does not set off equal bytes or words of hexadecimal, so this may be two numbers"
    )]
    HexGroup(char),
    #[error("'{0}' must stand between two digits")]
    LooseSeparator(char),
    #[error("a second number starts here; give each as an operand of its own")]
    SecondNumber,
    #[error("several lines of digits; pass --join-lines to read them as one number")]
    SeveralLines,
    #[error("'\\' must end its line, with more digits on the next")]
    Backslash,
    #[error("the opening '\"' is not closed")]
    OpenQuote,
    #[error("found '\0': this is binary data, or text in neither UTF-8 nor UTF-16")]
    Binary,
    #[error("these bytes are not valid UTF-8 or UTF-16 text")]
    Encoding,
    #[error("the file name is longer than {0} bytes")]
    LongFileName(usize),
}

impl Fault {
    /// Explains a character that has no place in a number.
    pub fn unexpected(found: char) -> Self {
        match found {
            '.' => Self::Point,
            '+' | '-' | '\u{2212}' => Self::Sign(found),
            'a'..='f' | 'A'..='F' => Self::HexDigit(found),
            '\0' => Self::Binary,
            char::REPLACEMENT_CHARACTER => Self::Encoding,
            _ => Self::Stray(found),
        }
    }
}
