//! The table reader, on files as people save them.

mod fuzz;
mod saved_files;
mod shapes;

use chipload_io::{Column, Error, Result, Table, TableOptions};
use miette::Diagnostic;

/// Options from flags as a user types them, such as `["--unit", "wear=um"]`.
fn options(flags: &[&str]) -> TableOptions {
    let mut options = TableOptions::default();
    for flag in flags.chunks(2) {
        match flag[0] {
            "--column" => options.columns.push(flag[1].parse().unwrap()),
            "--unit" => options.units.push(flag[1].parse().unwrap()),
            _ => options.sheet = Some(flag[1].to_owned()),
        }
    }
    options
}

fn read(contents: impl AsRef<[u8]>, flags: &[&str]) -> Result<Table> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    Table::read(file.path(), &options(flags))
}

fn values(table: &Table, column: Column) -> Result<Vec<f64>> {
    let field = table.require(column)?;
    table.rows().iter().map(|row| field.required(row)).collect()
}

#[track_caller]
fn assert_says(error: Error, parts: &[&str]) {
    let help = error.help().map(|help| help.to_string());
    let message =
        chipload_core::Spelling::Flag.spell(&format!("{error}; {}", help.unwrap_or_default()));
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}
