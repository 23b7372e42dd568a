//! Lists of cards and of tools, as text.

use chipload_io::Dimension::{CuttingSpeed, Hardness, Length, Number, Temperature};
use chipload_io::Parameter;

use super::page::{Page, row};
use crate::{CardList, CardText, ToolList};

pub(crate) fn describe_card(page: &mut Page, card: &CardText) {
    page.line(&card.card);
}

pub(crate) fn describe_cards(page: &mut Page, CardList { materials, grades }: &CardList) {
    let first_aliases = |aliases: &[String]| aliases[..aliases.len().min(3)].join(", ");
    page.table(
        &[
            ("material", Number),
            ("class", Number),
            ("hardness", Hardness),
            ("catalogue vc", CuttingSpeed),
            ("also called", Number),
            ("", Number),
        ],
        materials.iter().map(|card| {
            row![
                card.name(),
                card.class().map_or("", |class| class.name()),
                card.hardness_hv().round(),
                card.catalogue().vc_m_min,
                first_aliases(card.aliases()),
                card.description()
            ]
        }),
    );
    page.line("");
    page.table(
        &[("grade", Number), ("overload", Temperature), ("", Number)],
        grades
            .iter()
            .map(|card| row![card.name(), card.max_temperature_c(), card.description()]),
    );
    page.heading("`chipload materials NAME` prints a card, with the source of every value.");
}

pub(crate) fn describe_tools(page: &mut Page, list: &ToolList) {
    let numbered = || list.library.tools().iter().zip(1usize..);
    let columns = [
        ("no.", Number),
        ("", Number),
        ("name", Number),
        ("kind", Number),
        ("diameter", Length),
        ("teeth", Number),
        ("corner", Length),
        ("flute length", Length),
        ("stick-out", Length),
    ];
    let rows = numbered().map(|(tool, number)| {
        use Parameter::{CornerRadius, Diameter, FluteLength, Stickout, Teeth};
        let mut row = row![
            number,
            tool.tool_number
                .map(|number| format!("T{number}"))
                .unwrap_or_default(),
            &tool.name,
            &tool.kind
        ];
        row.extend(
            [Diameter, Teeth, CornerRadius, FluteLength, Stickout]
                .map(|p| tool.numbers.get(p).into()),
        );
        row
    });
    page.table(&columns, rows);
    page.heading("Use one with ‹tool FILE› ‹pick NUMBER›, or with `file` and `pick` in [tool].");
    page.line("Tool files seldom hold rake, helix or edge radius: give them, or defaults are used and shown.");
    for (tool, number) in numbered() {
        if let Some(fault) = tool.fault() {
            page.line(format!("No. {number} cannot be used: {fault}."));
        }
    }
}
