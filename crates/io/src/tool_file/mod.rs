//! Tool libraries: those of FreeCAD and Fusion, a vendor's table, and the tool table of LinuxCNC.

mod catalogue;
mod description;
mod error;
mod freecad;
mod fusion;
mod into_job;
mod linuxcnc;

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;

use error::Problem;
pub use error::ToolFileError;

use crate::text::check_size;
use crate::units::excerpt;
use crate::{Input, Parameter, Parameters, Result, Shape, decode_text, did_you_mean};

/// The most that a tool file may hold, or an archive unpack to.
const LIMIT_BYTES: u64 = 1 << 30;

const JSON_ENDINGS: [&str; 4] = ["json", "tools", "fctb", "fctl"];

/// The tools of one file.
#[derive(Clone, Debug, PartialEq)]
pub struct ToolLibrary {
    path: PathBuf,
    tools: Vec<LibraryTool>,
}

/// One tool of a [`ToolLibrary`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LibraryTool {
    /// Its name or description.
    pub name: String,
    /// The maker's article number.
    pub product_id: Option<String>,
    /// The kind of tool, in the file's own words.
    pub kind: String,
    /// What it is made of, in the file's own words.
    pub material: Option<String>,
    /// Its outline; `None` for a tool that cannot be simulated, such as a drill or a V-bit.
    pub shape: Option<Shape>,
    /// The `[tool]` numbers that the file gives.
    pub numbers: Parameters,
    /// Its number in the machine, which `T2` picks, if the file gives one.
    pub tool_number: Option<u32>,
    /// What had to be guessed.
    guesses: Vec<String>,
    /// Why it cannot be used. One faulty tool does not spoil a library.
    fault: Option<Problem>,
}

impl LibraryTool {
    fn new(name: String, kind: String, shape: Option<Shape>) -> Self {
        let fault = shape
            .is_none()
            .then(|| Problem::NotAMill { kind: kind.clone() });
        let numbers = Parameters::default();
        Self {
            name,
            product_id: None,
            kind,
            material: None,
            shape,
            numbers,
            tool_number: None,
            guesses: Vec::new(),
            fault,
        }
    }

    /// Why this tool cannot be picked, if it cannot.
    pub fn fault(&self) -> Option<String> {
        self.fault.as_ref().map(Problem::to_string)
    }

    /// Takes the number under `key`, given as `value`, which `read` turns into the metric unit.
    fn take(
        &mut self,
        parameter: Parameter,
        key: &'static str,
        value: &Value,
        read: impl Fn(&Value) -> Option<f64>,
    ) {
        let number = read(value);
        // Both programs write zero for a value that was never entered.
        if value.is_null() || number == Some(0.0) {
            return;
        }
        match number.filter(|&number| parameter.check(number).is_ok()) {
            Some(number) => self.numbers.set(parameter, number),
            None => {
                let (value, what) = (excerpt(&value.to_string()), parameter.description());
                self.fault
                    .get_or_insert(Problem::BadValue { key, value, what });
            }
        }
    }

    /// Checks the numbers against each other, and settles the shape by the corner radius.
    fn finish(mut self) -> Self {
        let diameter_mm = self.numbers.get(Parameter::Diameter);
        match (
            diameter_mm,
            self.shape,
            self.numbers.get(Parameter::CornerRadius),
        ) {
            (None, ..) => {
                _ = self
                    .fault
                    .get_or_insert(Problem::Missing { what: "diameter" })
            }
            (_, Some(Shape::Ball), _) => self.numbers.clear(Parameter::CornerRadius),
            (Some(diameter_mm), _, Some(radius_mm)) if radius_mm > diameter_mm / 2.0 => {
                self.fault.get_or_insert(Problem::CornerTooLarge {
                    radius_mm,
                    diameter_mm,
                });
            }
            (_, Some(Shape::Flat), Some(_)) => self.shape = Some(Shape::BullNose),
            (_, Some(Shape::BullNose), None) => self.shape = Some(Shape::Flat),
            _ => {}
        }
        self
    }
}

impl ToolLibrary {
    /// Reads a tool file, telling its format from its contents.
    pub fn read(path: &Path) -> Result<Self> {
        Self::of(&Input::from_path(path))
    }

    /// As [`read`](Self::read), from a file or from memory.
    pub fn of(input: &Input) -> Result<Self> {
        Self::of_bytes(
            &input.bytes(LIMIT_BYTES)?,
            input.name(),
            input.path().is_some(),
        )
    }

    /// As [`read`](Self::read), for bytes at hand. `path` only names them in errors.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        Self::of_bytes(bytes, path, false)
    }

    /// Only a library that `is_file` may name other files.
    fn of_bytes(bytes: &[u8], path: &Path, is_file: bool) -> Result<Self> {
        let tools = if is_spreadsheet(bytes) {
            catalogue::tools(bytes, path)?
        } else {
            let text = if bytes.starts_with(b"PK") {
                decode_text(path, &unpack(bytes, path)?)
            } else {
                decode_text(path, bytes)
            }?;
            match linuxcnc::tools(&text) {
                Some(tools) => tools,
                None if text.trim_start().starts_with(['{', '['])
                    || path.extension().is_some_and(|ending| {
                        JSON_ENDINGS
                            .iter()
                            .any(|known| ending.eq_ignore_ascii_case(known))
                    }) =>
                {
                    json_tools(&text, path, is_file)?
                }
                None => catalogue::tools(bytes, path)?,
            }
        };
        if tools.is_empty() {
            return Err(Problem::NoTools.in_file(path));
        }
        Ok(Self {
            path: path.to_owned(),
            tools,
        })
    }

    /// Every tool, in the order of the file.
    pub fn tools(&self) -> &[LibraryTool] {
        &self.tools
    }

    /// The tool with this number in the machine.
    pub fn numbered(&self, number: u32) -> Option<&LibraryTool> {
        self.tools
            .iter()
            .find(|tool| tool.tool_number == Some(number))
    }

    /// The tool that `pick` names: by its place in the list, counted from 1, by its number as in `T2`, or else by its
    /// product id, its name, or a part of its name. A file with one tool needs no `pick`.
    pub fn pick(&self, pick: Option<&str>) -> Result<&LibraryTool> {
        let tool = match (pick, &self.tools[..]) {
            (Some(pick), _) => self.find(pick.trim()),
            (None, [only]) => Ok(only),
            (None, all) => Err(Problem::PickOne {
                count: all.len(),
                list: listing(all.iter().enumerate()),
            }),
        };
        let tool = tool.map_err(|problem| problem.in_file(&self.path))?;
        match tool.fault.clone() {
            Some(fault) => Err(Problem::Unusable {
                name: tool.name.clone(),
                fault: Box::new(fault),
            }
            .in_file(&self.path)),
            None => Ok(tool),
        }
    }

    fn find(&self, pick: &str) -> Result<&LibraryTool, Problem> {
        let place = pick
            .parse::<usize>()
            .ok()
            .and_then(|place| place.checked_sub(1));
        if let Some(tool) = place.and_then(|index| self.tools.get(index)) {
            return Ok(tool);
        }
        if let Some(number) = pick
            .strip_prefix(['T', 't'])
            .and_then(|number| number.parse().ok())
            && self.tools.iter().any(|tool| tool.tool_number.is_some())
        {
            let advice = "no tool has that number".to_owned();
            return self.numbered(number).ok_or(Problem::NoSuchTool {
                pick: excerpt(pick),
                advice,
            });
        }
        let wanted = pick.to_lowercase();
        let is = |text: &String| text.to_lowercase() == wanted;
        let exact = |tool: &LibraryTool| is(&tool.name) || tool.product_id.as_ref().is_some_and(is);
        // A place past the end of the list must not match a digit in some name.
        let partial =
            |tool: &LibraryTool| place.is_none() && tool.name.to_lowercase().contains(&wanted);
        for test in [&exact as &dyn Fn(&LibraryTool) -> bool, &partial] {
            let found: Vec<_> = self
                .tools
                .iter()
                .enumerate()
                .filter(|(_, tool)| test(tool))
                .collect();
            match found[..] {
                [] => {}
                [(_, tool)] => return Ok(tool),
                _ => {
                    return Err(Problem::PickOne {
                        count: found.len(),
                        list: listing(found.into_iter()),
                    });
                }
            }
        }
        let names: Vec<_> = self
            .tools
            .iter()
            .take(1000)
            .map(|tool| tool.name.as_str())
            .collect();
        Err(Problem::NoSuchTool {
            pick: excerpt(pick),
            advice: did_you_mean(pick, &names),
        })
    }
}

/// A Fusion library is an archive too, but holds none of these files.
fn is_spreadsheet(bytes: &[u8]) -> bool {
    let holds_sheets = |archive: zip::ZipArchive<_>| {
        ["xl/workbook.xml", "xl/workbook.bin", "content.xml"]
            .iter()
            .any(|name| archive.index_for_name(name).is_some())
    };
    crate::table::is_workbook(bytes)
        && (!bytes.starts_with(b"PK")
            || zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(holds_sheets))
}

fn parse_json(text: &str, path: &Path) -> Result<Value> {
    serde_json::from_str(text.trim_end_matches('\u{1a}')).map_err(|error| {
        Problem::NotJson {
            reason: error.to_string(),
        }
        .in_file(path)
    })
}

fn json_tools(text: &str, path: &Path, is_file: bool) -> Result<Vec<LibraryTool>> {
    let document = parse_json(text, path)?;
    Ok(match (&document["data"], &document["tools"]) {
        (Value::Array(entries), _) => entries.iter().filter_map(fusion::tool).collect(),
        (_, Value::Array(entries)) => entries
            .iter()
            .filter_map(|entry| freecad::library_tool(entry, is_file.then_some(path)))
            .collect(),
        _ if document["parameter"].is_object() => vec![freecad::tool(&document)],
        _ => fusion::tool(&document).into_iter().collect(),
    })
}

/// The first few of some tools, each with its place in the file.
fn listing<'a>(tools: impl Iterator<Item = (usize, &'a LibraryTool)>) -> String {
    tools
        .take(12)
        .map(|(index, tool)| format!("\n  {}  {}", index + 1, tool.name))
        .collect()
}

/// The JSON file inside a `.tools` archive.
fn unpack(bytes: &[u8], path: &Path) -> Result<Vec<u8>> {
    let damaged = |error: &dyn std::error::Error| {
        Problem::Archive {
            reason: error.to_string(),
        }
        .in_file(path)
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let (mut unpacked_bytes, mut libraries) = (0u64, Vec::new());
    for index in 0..archive.len() {
        let entry = archive
            .by_index_raw(index)
            .map_err(|error| damaged(&error))?;
        unpacked_bytes = unpacked_bytes.saturating_add(entry.size());
        let name = entry.name_raw().to_ascii_lowercase();
        if name.ends_with(b".json") && !name.starts_with(b"__macosx") {
            libraries.push(index);
        }
    }
    check_size(path, unpacked_bytes, LIMIT_BYTES)?;
    let [index] = libraries[..] else {
        return Err(Problem::NotOneLibrary {
            count: libraries.len(),
        }
        .in_file(path));
    };
    let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
    // The stated size may be false. One byte more lets the checksum be read, or the lie be seen.
    let mut contents = Vec::new();
    let most_bytes = entry.size() + 1;
    entry
        .take(most_bytes)
        .read_to_end(&mut contents)
        .map_err(|error| damaged(&error))?;
    if contents.len() as u64 == most_bytes {
        return Err(Problem::Archive {
            reason: "it holds more than it states".to_owned(),
        }
        .in_file(path));
    }
    Ok(contents)
}

/// A text or a number of the file, on one line; `None` if it is absent or blank.
fn words(value: &Value) -> Option<String> {
    let text = match value {
        Value::String(text) => excerpt(text),
        Value::Number(number) => number.to_string(),
        _ => return None,
    };
    (!text.is_empty()).then_some(text)
}
