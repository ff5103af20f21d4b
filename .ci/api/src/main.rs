//! `check-api RUSTDOC_JSON RELEASED [--record]` compares a crate's public items with the released ones,
//! which the file RELEASED lists one to a line. With `--record` it rewrites that file.
//!
//! A released item must stay as it is, automatic traits included. An enum that is not
//! `#[non_exhaustive]` must gain no variant.

use std::collections::BTreeSet;
use std::error::Error;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(env::args().skip(1));
    let [json, list, flags @ ..] = &arguments[..] else {
        return Err("usage: check-api RUSTDOC_JSON RELEASED [--record]".into());
    };
    let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    let items =
        BTreeSet::from_iter(api.items().map(|item| without_private_paths(&item.to_string())));
    if flags == ["--record"] {
        return Ok(fs::write(list, String::from_iter(items.into_iter().map(|item| item + "\n")))?);
    }

    let released = BTreeSet::from_iter(fs::read_to_string(list)?.lines().map(String::from));
    let is_variant_of_closed_enum = |item: &&String| {
        let path = item.strip_prefix("pub ").and_then(|rest| rest.split(['(', ' ']).next());
        let parent = path.and_then(|path| path.rsplit_once("::"));
        parent.is_some_and(|(parent, _)| released.contains(&format!("pub enum {parent}")))
    };
    let lost = released.difference(&items).map(|item| format!("changed or gone: {item}"));
    let added = items.difference(&released).filter(is_variant_of_closed_enum);
    let breaks = Vec::from_iter(lost.chain(added.map(|item| format!("new variant: {item}"))));
    breaks.iter().for_each(|line| eprintln!("{line}"));
    if breaks.is_empty() { Ok(()) } else { Err(format!("{list} is not kept").into()) }
}

/// rustdoc names a type by the module that defines it, which may be private and move. So every path
/// but the item's own is cut to its last name.
fn without_private_paths(item: &str) -> String {
    let is_in_path = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == ':';
    let mut has_own_path = !item.starts_with("impl");
    let shorten = |piece: &str| {
        let Some((_, last)) = piece.trim_end_matches(':').rsplit_once("::") else {
            return piece.to_owned();
        };
        if piece.starts_with("::") || std::mem::take(&mut has_own_path) { piece } else { last }
            .into()
    };
    item.split_inclusive(|letter| !is_in_path(letter)).map(shorten).collect()
}
