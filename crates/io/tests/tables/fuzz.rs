//! Seeded random input: no panic, and no value that is not finite. `PROPTEST_CASES` runs it longer.

use chipload_io::{Column, DecimalMark, Dimension};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

pub(crate) const WORKBOOK: &[u8] = include_bytes!("../../../../tests/inputs/same_title_row.xlsx");
const SAMPLES: &[&[u8]] = &[
    WORKBOOK,
    include_bytes!("../../../../tests/inputs/same_inch_unit_row.txt"),
    include_bytes!("../../../../tests/inputs/same_semicolon_cp1252.csv"),
    include_bytes!("../../../../tests/inputs/same_typed.txt"),
    b"Cycle,Side,,End,\n,Edge 1,Edge 2,Edge 1,Edge 2\n,\"VB\n(mm)\",VB,VB,VB\n1,0.1,0.2,0.3,0.4\n",
];
/// The pieces of which tables and values are made, between bars.
const PIECES: &str = ",|,|;|\t| | |\n|\n|\r|\"|#|(|)|[|]|-|−|+|>|.|/|:|'|\u{a0}|½|e|0|1|2|300|999|1e308|µm|in|s|°F|İ|vc|T|t|life|vb|flute|feed|run|mean|n/a";

fn text(longest: usize) -> impl Strategy<Value = String> {
    let pieces = select(PIECES.split('|').collect::<Vec<_>>());
    prop::collection::vec(pieces, 0..longest).prop_map(|pieces| pieces.concat())
}

fn read_everything(bytes: &[u8], flags: &[&str]) {
    let Ok(table) = crate::read(bytes, flags) else {
        return;
    };
    let mut fields = table.numeric_fields().unwrap_or_default();
    fields.extend(table.wear_fields().unwrap_or_default());
    fields.extend(
        [Column::Life, Column::Fz, Column::Test]
            .iter()
            .flat_map(|&column| table.require(column)),
    );
    fields.extend(table.field("vb"));
    for (field, row) in fields
        .iter()
        .flat_map(|field| table.rows().iter().map(move |row| (field, row)))
    {
        assert!(field.number(row).ok().flatten().is_none_or(f64::is_finite));
        assert!(
            field
                .life(row)
                .ok()
                .flatten()
                .is_none_or(|life| life.minutes > 0.0)
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn units(texts in prop::collection::vec(text(7), 20)) {
        for text in &texts {
            for dimension in [Dimension::Length, Dimension::Time, Dimension::Temperature] {
                for mark in [DecimalMark::Unknown, DecimalMark::Point, DecimalMark::Comma] {
                    prop_assert!(dimension.parse_with(text, mark).ok().is_none_or(f64::is_finite));
                }
            }
        }
    }

    #[test]
    fn random_tables(text in text(80), header in text(3)) {
        read_everything(text.as_bytes(), &[]);
        read_everything(text.as_bytes(), &["--column", &format!("wear={header}")]);
    }

    #[test]
    fn damaged_tables(
        sample in select(SAMPLES),
        edits in prop::collection::vec((any::<Index>(), 0..9_usize, text(3), any::<Option<u8>>()), 1..4),
    ) {
        let mut bytes = sample.to_vec();
        for (place, removed, text, byte) in edits {
            let start = place.index(bytes.len());
            match byte {
                Some(byte) => bytes[start] = byte,
                None => drop(bytes.splice(start..bytes.len().min(start + removed), text.bytes())),
            }
        }
        read_everything(&bytes, &[]);
    }
}
