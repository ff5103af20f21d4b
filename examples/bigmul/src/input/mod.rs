//! Where factors come from: arguments, files, lines of standard input, or a generator.

mod decode;
mod digits;
mod fault;
mod groups;
mod parse;
mod text;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::Path;

use clap_lex::OsStrExt;

use crate::descriptor::{self, Target};
use crate::error::{Error, Result};
use crate::memory;
use crate::number::{Number, Radix};
use parse::{Spacing, ends_word, is_blank, is_line_end};
use text::Text;

pub use digits::Digits;
pub use fault::Fault;
pub use text::Position;

/// The longest file name on a line of standard input, in bytes.
const MAX_PATH_LEN: usize = 4096;

pub const STDIN: &str = "standard input";

/// Reads the numbers and `@FILE`s of the command line.
pub fn operands(words: &[OsString], join_lines: bool) -> Result<Vec<Number>> {
    let mut factors = Vec::new();
    for index in 0..words.len() {
        memory::push(&mut factors, operand(words, index, join_lines, String::new())?)?;
    }
    Ok(factors)
}

/// Reads one of them into `digits`.
pub fn operand<D: Digits>(
    words: &[OsString],
    index: usize,
    join_lines: bool,
    digits: D,
) -> Result<Number<D>> {
    let word = &words[index];
    parse::whole(&mut text_of(words, index)?, join_lines, digits).map_err(|error| match error {
        Error::Syntax { .. } if !word.starts_with("@") && Path::new(word).is_file() => {
            Error::BareFileName(word.to_string_lossy().into())
        }
        other => other,
    })
}

/// Opens one of them for `--raw`, and names it. Nothing stands for standard input.
pub fn raw_operand(words: &[OsString], index: usize) -> Result<Option<(String, File)>> {
    match words[index].strip_prefix("@") {
        Some(_) if is_stdin(words, index) => Ok(None),
        Some(path) => open(path.as_ref()).map(Some),
        None => Err(Error::NotRaw(operand_name(index, &words[index].to_string_lossy()))),
    }
}

/// The path of an operand that is a regular file.
pub fn regular_file(word: &OsStr) -> Option<&Path> {
    word.strip_prefix("@").filter(|&path| path != "-").map(Path::new).filter(|path| path.is_file())
}

/// The bytes of each operand that is a regular file.
pub fn file_bytes(words: &[OsString]) -> Vec<u64> {
    words.iter().filter_map(|word| Some(regular_file(word)?.metadata().ok()?.len())).collect()
}

/// Whether no operand is seen to be in another radix. Pipes are not looked at, as that would use
/// them up, and what is no number is left for reading to explain.
pub fn may_all_be_in(radix: Radix, words: &[OsString]) -> bool {
    let can_be_reread =
        |&index: &usize| !words[index].starts_with("@") || regular_file(&words[index]).is_some();
    let radix_of = |index| parse::radix(&mut text_of(words, index).ok()?).ok();
    (0..words.len()).filter(can_be_reread).filter_map(radix_of).all(|found| found == radix)
}

fn is_stdin(words: &[OsString], index: usize) -> bool {
    words[index] == "@-" && !words[..index].contains(&words[index])
}

fn text_of(words: &[OsString], index: usize) -> Result<Text> {
    match words[index].strip_prefix("@") {
        Some(_) if is_stdin(words, index) => stdin(),
        Some(path) => file_text(path.as_ref()),
        None => {
            let literal = words[index].to_string_lossy();
            Text::literal(operand_name(index, &literal), &literal)
        }
    }
}

fn stdin() -> Result<Text> {
    Text::stream(STDIN.into(), io::stdin(), 0)
}

fn operand_name(index: usize, literal: &str) -> String {
    let cut = literal.chars().nth(30).map_or("", |_| "...");
    format!("operand {} \"{literal:.30}{cut}\"", index + 1)
}

fn file_text(path: &Path) -> Result<Text> {
    let (name, file) = open(path)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    Text::stream(name, file, usize::try_from(size).unwrap_or(0))
}

fn open(path: &Path) -> Result<(String, File)> {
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
    match file {
        Ok(file) => Ok((name, file)),
        Err(source) => Err(Error::Read { name, source }),
    }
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
                Some(_) => parse::whole(
                    &mut file_text(self.file_name()?.as_ref())?,
                    self.join_lines,
                    String::new(),
                )?,
                None => parse::number(&mut self.text, Spacing::Word, String::new())?,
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
        let mut digits = ntt::internal::zeroed(len)?;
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
