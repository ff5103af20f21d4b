//! Where factors come from: arguments, files, lines of standard input, or a generator.

mod decode;
mod fault;
mod groups;
mod parse;
mod text;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use clap_lex::OsStrExt;

use crate::descriptor::{self, Target};
use crate::error::{Error, Result};
use crate::memory;
use crate::number::{Number, Radix};
use parse::{Layout, ends_word, is_blank, is_line_end};
use text::Text;

pub use fault::Fault;
pub use text::Position;

/// The longest file name on a line of standard input, in bytes.
const MAX_PATH_LEN: usize = 4096;

/// Reads the numbers and `@FILE`s of the command line.
pub fn operands(words: &[OsString], join_lines: bool) -> Result<Vec<Number>> {
    let mut factors = Vec::new();
    for (index, word) in words.iter().enumerate() {
        let factor = match word.strip_prefix("@") {
            Some(path) if path == "-" && !words[..index].contains(word) => {
                parse::whole(&mut stdin()?, join_lines)?
            }
            Some(path) => read_file(path.as_ref(), join_lines)?,
            None => {
                let literal = word.to_string_lossy();
                let mut text = Text::literal(operand_name(index, &literal), &literal)?;
                parse::whole(&mut text, join_lines).map_err(|error| match error {
                    Error::Syntax { .. } if Path::new(word).is_file() => {
                        Error::BareFileName(literal.into())
                    }
                    other => other,
                })?
            }
        };
        memory::push(&mut factors, factor)?;
    }
    Ok(factors)
}

/// The bytes of the operands that are regular files.
pub fn file_bytes(words: &[OsString]) -> u64 {
    let files = words.iter().filter_map(|word| fs::metadata(word.strip_prefix("@")?).ok());
    files.filter(fs::Metadata::is_file).map(|file| file.len()).fold(0, u64::saturating_add)
}

fn stdin() -> Result<Text> {
    Text::stream("standard input".into(), io::stdin(), 0)
}

fn operand_name(index: usize, literal: &str) -> String {
    let cut = literal.chars().nth(30).map_or("", |_| "...");
    format!("operand {} \"{literal:.30}{cut}\"", index + 1)
}

fn read_file(path: &Path, join_lines: bool) -> Result<Number> {
    if path.as_os_str().is_empty() {
        return Err(Error::NoFileName);
    }
    if path == Path::new("-") {
        return Err(Error::StdinTwice);
    }
    let name = path.display().to_string();
    // A socket cannot be opened again by the name of its descriptor.
    let file = File::open(path).or_else(|error| match descriptor::resolve(path) {
        Ok(Target::Own(file)) => Ok(file),
        _ => Err(error),
    });
    let file = match file {
        Ok(file) => file,
        Err(source) => return Err(Error::Read { name, source }),
    };
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let mut text = Text::stream(name, file, usize::try_from(size).unwrap_or(0))?;
    parse::whole(&mut text, join_lines)
}

/// Standard input, with the factors of one product on each line.
pub struct Lines {
    text: Text,
    join_lines: bool,
}

impl Lines {
    pub fn stdin(join_lines: bool) -> Result<Self> {
        Ok(Self { text: stdin()?, join_lines })
    }

    /// Reads the next line that is not blank, without waiting for anything past its end.
    pub fn next_factors(&mut self) -> Result<Option<Vec<Number>>> {
        self.text.skip_while(|c| is_blank(c) || is_line_end(c))?;
        let mut factors = Vec::new();
        while self.text.peek()?.is_some_and(|c| !is_line_end(c)) {
            let factor = match self.text.next_if(|c| c == '@')? {
                Some(_) => read_file(self.file_name()?.as_ref(), self.join_lines)?,
                None => parse::number(&mut self.text, Layout::Word)?,
            };
            memory::push(&mut factors, factor)?;
            parse::expect_end(&mut self.text, ends_word)?;
            self.text.skip_while(is_blank)?;
        }
        Ok((!factors.is_empty()).then_some(factors))
    }

    fn file_name(&mut self) -> Result<String> {
        let mut name = String::new();
        while let Some(character) = self.text.next_if(|c| !ends_word(c))? {
            name.push(character);
            if name.len() > MAX_PATH_LEN {
                return Err(self.text.refuse(Fault::LongFileName(MAX_PATH_LEN)));
            }
        }
        Ok(name)
    }
}

/// Two numbers of `len` decimal digits: the same on every run, so that runs can be compared.
pub fn random_pair(len: usize) -> Result<Vec<Number>> {
    // Both factors and their product must fit; find out before spending time on the first.
    memory::probe::<[u8; 4]>(len)?;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut factors = Vec::new();
    for _ in 0..2 {
        let mut digits = memory::zeroed(len)?;
        rng.fill(&mut digits);
        digits.iter_mut().for_each(|byte| *byte = b'0' + *byte % 10);
        digits[0] = rng.u8(b'1'..=b'9');
        let factor = Number {
            negative: false,
            radix: Radix::Decimal,
            digits: String::from_utf8(digits).expect("digits are ASCII"),
        };
        memory::push(&mut factors, factor)?;
    }
    Ok(factors)
}
