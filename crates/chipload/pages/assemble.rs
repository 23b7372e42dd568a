//! Completes a report with the diagnostics and the tables that the terminal gets.

use chipload_core::{Diagnostic, Severity};
use chipload_report::Report;

use crate::Style;
use crate::text::page::{Block, Page};

/// `report`, followed by `diagnostics` and by the lines and tables of `page`.
pub(crate) fn assemble(
    mut report: Report,
    diagnostics: &[Diagnostic],
    page: Page,
    style: Style,
) -> Report {
    let of = |severity| {
        diagnostics
            .iter()
            .filter(move |diagnostic| diagnostic.severity() == severity)
            .map(|diagnostic| style.message(diagnostic))
    };
    let messages: Vec<_> = of(Severity::Danger)
        .map(|message| format!("DANGER: {message}"))
        .chain(of(Severity::Warning))
        .collect();
    report.warnings(&messages).heading("In figures");
    let is_blank = |block: &Block| matches!(block, Block::Line(text) if text.trim().is_empty());
    let mut blocks = page
        .into_blocks()
        .into_iter()
        .filter(|block| !is_blank(block))
        .peekable();
    let mut caption = String::new();
    while let Some(block) = blocks.next() {
        match (block, blocks.peek()) {
            (Block::Line(text), Some(Block::Table(_))) => caption = style.spelling.spell(&text),
            (Block::Line(text), _) => _ = report.text(&style.spelling.spell(text.trim())),
            (Block::Table(table), _) => {
                let headers: Vec<String> = table
                    .columns
                    .iter()
                    .map(|(title, unit)| {
                        if unit.is_empty() {
                            title.clone()
                        } else {
                            format!("{title} ({unit})")
                        }
                    })
                    .collect();
                report.table(&std::mem::take(&mut caption), &headers, table.rows);
            }
        }
    }
    for note in of(Severity::Note) {
        report.text(&format!("Note: {note}."));
    }
    report
}
