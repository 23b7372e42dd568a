//! Walking through one XML file of a workbook's archive.

use std::io::BufReader;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Archive, damaged};
use crate::table::error::Problem;

/// What a file holds, in order. Names are without their prefix.
pub(super) enum Item<'a> {
    Start(&'a str, &'a BytesStart<'a>),
    End(&'a str),
    Text(&'a str),
}

pub(super) fn walk(
    archive: &mut Archive,
    file: &str,
    mut visit: impl FnMut(Item) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name(file).map_err(damaged)?));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => visit(Item::Start(tag.local_name().as_ref(), &tag))?,
            Event::End(tag) => visit(Item::End(tag.local_name().as_ref()))?,
            Event::Text(text) => visit(Item::Text(&text))?,
            Event::GeneralRef(name) => visit(Item::Text(
                &quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(damaged)?,
            ))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub(super) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .attributes()
        .flatten()
        .find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

pub(super) fn count(tag: &BytesStart, name: &str) -> Option<u64> {
    attribute(tag, name)?.parse::<u32>().ok().map(u64::from)
}
