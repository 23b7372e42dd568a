//! `chipload tools`.

use std::path::PathBuf;

use chipload_io::Dimension::{Length, Number};
use chipload_io::{LibraryTool, Parameter, ToolLibrary};
use serde_json::{Value, json};

use crate::console::Console;
use crate::failure::Result;
use crate::page::row;

/// List the tools of a FreeCAD or Fusion file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload tools configs/tools.json\n  \
    chipload cut --tool configs/tools.json --pick 2 --material C45 --vc 150 --fz 0.05 --ap 6 --ae 3")]
pub(crate) struct Args {
    /// A FreeCAD tool bit (.fctb), or a Fusion library (.json or .tools)
    file: PathBuf,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let library = ToolLibrary::read(&args.file)?;
    let numbered = || library.tools().iter().zip(1usize..);
    let document = json!({ "tools": numbered().map(|(tool, number)| entry(tool, number)).collect::<Vec<_>>() });
    console.answer(&document, |page| {
        let columns = [
            ("no.", Number),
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
            let mut row = row![number, &tool.name, &tool.kind];
            row.extend([Diameter, Teeth, CornerRadius, FluteLength, Stickout].map(|p| tool.numbers.get(p).into()));
            row
        });
        page.table(&columns, rows);
        page.heading("Use one with --tool FILE --pick NUMBER, or with `file` and `pick` in [tool].");
        page.line("These files hold no rake, helix or edge radius: give them, or defaults are used and shown.");
        for (tool, number) in numbered() {
            if let Some(fault) = tool.fault() {
                page.line(format!("No. {number} cannot be used: {fault}."));
            }
        }
    })
}

fn entry(tool: &LibraryTool, number: usize) -> Value {
    let mut entry = json!({
        "number": number,
        "name": tool.name,
        "product_id": tool.product_id,
        "kind": tool.kind,
        "material": tool.material,
        "shape": tool.shape.map(|shape| shape.to_string()),
        "fault": tool.fault(),
    });
    for (parameter, value) in tool.numbers.iter() {
        entry[parameter.column()] = if parameter == Parameter::Teeth {
            json!(value as u32)
        } else {
            json!(value)
        };
    }
    entry
}
