//! One table of tests, saved in many ways, gives the same result from every command that reads it.

use std::io::{Cursor, Write};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::{Sandbox, assert_close, kept_files};

/// vc, fz, ap, ae and life.
const TESTS: [[f64; 5]; 7] = [
    [154.0, 0.277, 1.0, 10.0, 900.0],
    [154.0, 0.554, 1.0, 10.0, 600.0],
    [431.0, 0.277, 1.0, 10.0, 55.0],
    [359.0, 0.554, 2.0, 40.0, 17.0],
    [250.0, 0.4, 2.0, 40.0, 41.0],
    [250.0, 0.3, 2.0, 20.0, 96.0],
    [316.0, 0.477, 1.0, 20.0, 44.0],
];

/// Two headers for each column, with the metric value of the second's unit.
const HEADERS: [(&str, &str, f64); 5] = [
    ("vc (m/min)", "Cutting speed [sfm]", 0.3048),
    ("fz (mm)", "Chip load (in)", 25.4),
    ("ap (mm)", "Depth of cut (in)", 25.4),
    ("ae (mm)", "Stepover (µm)", 1e-3),
    ("life (min)", "Tool life (s)", 1.0 / 60.0),
];

/// Each command, and the number of its answer that is compared.
const COMMANDS: [(&str, &str); 5] = [
    ("fit --job job.toml --model extended-taylor", "/constants/C"),
    ("calibrate --job job.toml", "/life_factor"),
    ("validate --job job.toml", "/errors/0/mean_error_pct"),
    ("plan job.toml --tests 1 --done", "/total_time_min"),
    (
        "surrogate --model linear --factors vc,fz,ap,ae",
        "/mean_error_pct",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Repeats {
    Written,
    Blank,
    Marked,
    Merged,
}

#[derive(Clone, Debug)]
struct Saving {
    columns: Vec<usize>,
    other_units: [bool; 5],
    reversed: bool,
    repeats: Repeats,
    has_failed_run: bool,
}

impl Saving {
    fn cells(&self) -> Vec<Vec<String>> {
        let mut tests: Vec<_> = TESTS.map(|test| (test, "ok")).into();
        if self.has_failed_run {
            tests.insert(2, ([200.0, 0.3, 1.0, 10.0, 0.5], "error"));
        }
        if self.reversed {
            tests.reverse();
        }
        let header = |&column: &usize| {
            if self.other_units[column] {
                HEADERS[column].1
            } else {
                HEADERS[column].0
            }
        };
        let mut rows = vec![
            self.columns
                .iter()
                .map(header)
                .chain(["status", "operator"])
                .map(String::from)
                .collect(),
        ];
        for (index, (test, status)) in tests.iter().enumerate() {
            let cell = |&column: &usize| match (
                index > 0 && tests[index - 1].0[column] == test[column],
                self.repeats,
            ) {
                (true, Repeats::Blank | Repeats::Merged) => String::new(),
                (true, Repeats::Marked) => "ditto".to_owned(),
                _ => (test[column]
                    / if self.other_units[column] {
                        HEADERS[column].2
                    } else {
                        1.0
                    })
                .to_string(),
            };
            rows.push(
                self.columns
                    .iter()
                    .map(cell)
                    .chain([status, "day shift"].map(|word| word.to_string()))
                    .collect(),
            );
        }
        rows
    }

    fn file(&self) -> Vec<u8> {
        if self.repeats == Repeats::Merged {
            return workbook(&self.cells());
        }
        self.cells()
            .iter()
            .map(|row| row.join(",") + "\n")
            .collect::<String>()
            .into()
    }
}

/// A workbook in which each blank is merged with the cell above it.
fn workbook(rows: &[Vec<String>]) -> Vec<u8> {
    let (mut cells, mut merges) = (String::new(), String::new());
    for (row, line) in rows.iter().zip(1..) {
        cells += &format!("<row r='{line}'>");
        for (column, (text, letter)) in row
            .iter()
            .zip('A'..)
            .enumerate()
            .filter(|(_, (text, _))| !text.is_empty())
        {
            let value = if text.parse::<f64>().is_ok() {
                format!("><v>{text}</v>")
            } else {
                format!(" t='inlineStr'><is><t>{text}</t></is>")
            };
            cells += &format!("<c r='{letter}{line}'{value}</c>");
            let blanks = rows[line..]
                .iter()
                .take_while(|below| below[column].is_empty())
                .count();
            merges.extend((blanks > 0).then(|| {
                format!(
                    "<mergeCell ref='{letter}{line}:{letter}{}'/>",
                    line + blanks
                )
            }));
        }
        cells += "</row>";
    }
    let relations = |kind, target| {
        format!(
            "<Relationships><Relationship Id='rId1' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}' Target='{target}'/></Relationships>"
        )
    };
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("_rels/.rels", relations("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relations("worksheet", "worksheets/sheet1.xml")),
        ("xl/workbook.xml", "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='Tests' sheetId='1' r:id='rId1'/></sheets></workbook>".to_owned()),
        ("xl/worksheets/sheet1.xml", format!("<worksheet><sheetData>{cells}</sheetData><mergeCells>{merges}</mergeCells></worksheet>")),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.replace('\'', "\"").as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn number(sandbox: &Sandbox, (command, pointer): (&str, &str), table: &str) -> Value {
    sandbox
        .json(&format!("{command} {table}"))
        .pointer(pointer)
        .unwrap()
        .clone()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(13), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    /// Only blanks may be refused, and the flag that the refusal names must then give the same result.
    #[test]
    fn every_command_gives_the_result_of_the_plain_table(
        columns in Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
        (other_units, reversed, has_failed_run) in any::<([bool; 5], bool, bool)>(),
        repeats in prop::sample::select(&[Repeats::Written, Repeats::Blank, Repeats::Marked, Repeats::Merged][..]),
    ) {
        let plain = Saving { columns: (0..5).collect(), other_units: [false; 5], reversed: false, repeats: Repeats::Written, has_failed_run: false };
        let sandbox = kept_files();
        sandbox.write("plain", plain.file()).write("saved", Saving { columns, other_units, reversed, repeats, has_failed_run }.file());
        for command in COMMANDS {
            if repeats == Repeats::Blank {
                sandbox.fails(&format!("{} saved", command.0), 2, &["--blanks above"]);
            }
            let saved = number(&sandbox, command, if repeats == Repeats::Blank { "saved --blanks above" } else { "saved" });
            assert_close(&saved, number(&sandbox, command, "plain").as_f64().unwrap(), 1e-3);
        }
    }
}
