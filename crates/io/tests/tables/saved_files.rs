//! Whole files: the project's samples, the published data, and other laboratories' files.

use std::path::{Path, PathBuf};

use chipload_io::{Column, Table};

use crate::{assert_says, options, values};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

fn open(path: &str, flags: &[&str]) -> Table {
    Table::read(&in_repository(path), &options(flags)).unwrap()
}

/// A file of other people's data, which may not be copied into the repository.
fn outside(name: &str, flags: &[&str]) -> Table {
    let folder =
        std::env::var("CHIPLOAD_OUTSIDE_DATA").expect("CHIPLOAD_OUTSIDE_DATA names a folder");
    Table::read(&Path::new(&folder).join(name), &options(flags)).unwrap()
}

#[test]
fn the_same_tests_saved_in_four_ways_read_the_same() {
    let reference = open("data/k1045.csv", &[]);
    for name in [
        "inch_unit_row.txt",
        "semicolon_cp1252.csv",
        "typed.txt",
        "title_row.xlsx",
    ] {
        let table = open(&format!("tests/inputs/same_{name}"), &[]);
        for column in [Column::Vc, Column::He, Column::Life] {
            let (read, expected) = (
                values(&table, column).unwrap(),
                values(&reference, column).unwrap(),
            );
            assert_eq!(read.len(), 8);
            let same = read
                .iter()
                .zip(&expected)
                .all(|(a, b)| (a / b - 1.0).abs() < 1e-8);
            assert!(same, "{name}: {column} is {read:?}");
        }
        assert_eq!(table.warnings(), [""; 0], "{name}");
    }
}

#[test]
fn notes_say_what_was_taken() {
    let table = open("tests/inputs/same_semicolon_cp1252.csv", &[]);
    values(&table, Column::Life).unwrap();
    assert_eq!(
        table.notes(),
        [
            "header at line 3",
            "decimal commas",
            "life from `T [s]` in s"
        ]
    );
}

#[test]
fn refusals_name_the_line_the_value_and_the_mend() {
    let lives = |name, flags| {
        values(
            &open(&format!("tests/inputs/refuse_{name}.csv"), flags),
            Column::Life,
        )
    };
    assert_says(
        lives("two_lives", &[]).unwrap_err(),
        &["`life_min`", "`tool life (s)`", "--column"],
    );
    assert_says(
        lives("text_in_number", &[]).unwrap_err(),
        &["number.csv, line 4", "`broke`"],
    );
    assert_says(
        lives("negative", &[]).unwrap_err(),
        &["line 3", "-1.69433", "negative one"],
    );
    assert_eq!(
        lives("two_lives", &["--column", "life=tool life (s)"]).unwrap()[0],
        2.0
    );
}

#[test]
fn a_sheet_is_chosen_by_name_or_number() {
    let path = "tests/inputs/same_title_row.xlsx";
    assert_eq!(open(path, &["--sheet", "lives"]).rows()[0].line(), 5);
    assert_eq!(open(path, &["--sheet", "2"]).notes()[0], "sheet `Lives`");
    let error = Table::read(&in_repository(path), &options(&["--sheet", "Life"])).unwrap_err();
    assert_says(error, &["did you mean `Lives`"]);
}

#[test]
fn every_column_of_the_published_data_is_known() {
    for entry in in_repository("data").read_dir().unwrap() {
        let path = entry.unwrap().path();
        // The second-hand series have gaps, and the scoreboard reads them. The chatter benchmark holds no tests.
        if path.extension().is_some_and(|extension| extension == "csv")
            && !path.ends_with("lives.csv")
            && !path.ends_with("chatter_benchmark.csv")
        {
            let table = Table::read(&path, &options(&[])).unwrap();
            for field in table.numeric_fields().unwrap() {
                assert!(field.column().is_some(), "{}", field.header());
                assert!(
                    table
                        .rows()
                        .iter()
                        .all(|row| field.non_negative(row).unwrap().is_some())
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the measurements of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn outside_orthogonal_tables() {
    for (name, force, rows) in [
        ("c45", Column::CuttingForcePerWidth, 15),
        ("ti6al4v", Column::FeedForcePerWidth, 137),
        ("in718", Column::CuttingForce, 10),
    ] {
        let table = outside(&format!("{name}_orthogonal.csv"), &[]);
        for column in [Column::Vc, Column::H, force] {
            assert_eq!(values(&table, column).unwrap().len(), rows);
        }
        assert!(table.has(Column::ChipThickness));
    }
    let facts = outside("material_facts.csv", &[]);
    assert_eq!(facts.rows().len(), 354);
}

#[test]
#[ignore = "needs the measurements of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn outside_wear_in_cases_and_runs() {
    let table = outside("nasa_cast_iron_wear.csv", &[]);
    let header = |column| table.require(column).unwrap().header().to_owned();
    let columns = [
        Column::Test,
        Column::Passes,
        Column::Time,
        Column::FeedPerRev,
    ];
    assert_eq!(
        columns.map(header),
        ["case", "run", "time_min", "feed_mm_rev"]
    );
}

#[test]
#[ignore = "needs the measurements of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn outside_wear_without_a_unit() {
    let name = "phm_c1_wear_as_saved.csv";
    let table = outside(name, &[]);
    let error = table.wear_fields().unwrap()[0]
        .number(&table.rows()[0])
        .unwrap_err();
    assert_says(error, &["--unit wear=um"]);
    let table = outside(name, &["--unit", "wear=um"]);
    let flutes = table.wear_fields().unwrap();
    assert_eq!(
        (flutes.len(), values(&table, Column::Passes).unwrap().len()),
        (3, 315)
    );
    assert!(flutes[0].required(&table.rows()[0]).unwrap() < 0.1);
}

#[test]
#[ignore = "needs the measurements of other authors in CHIPLOAD_OUTSIDE_DATA"]
fn outside_wear_under_three_header_rows() {
    let name = "qit_wear_as_saved.csv";
    let table = outside(name, &[]);
    assert_says(
        table.wear_fields().unwrap_err(),
        &["--column \"wear=side teeth vbmax\""],
    );
    for (choice, count) in [
        ("wear=side teeth vbmax", 4),
        ("wear=Vbmax", 8),
        ("wear=VB in 1/2ap", 4),
    ] {
        let table = outside(name, &["--column", choice]);
        assert_eq!(table.wear_fields().unwrap().len(), count, "{choice}");
        assert_eq!(values(&table, Column::Passes).unwrap().len(), 68);
    }
}
