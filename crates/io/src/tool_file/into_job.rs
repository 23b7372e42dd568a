//! Laying a tool from a file into a job's `[tool]`.

use std::path::Path;

use chipload_core::{Code, Diagnostic, messages};

use super::{LibraryTool, ToolLibrary};
use crate::Parameter::{
    self, CornerRadius, FluteLength, InsertDiameter, LeadAngle, ShankDiameter, Stickout, Teeth,
};
use crate::{Job, Result};

/// The numbers that, with the shape, make the outline of a cutter's end.
const OUTLINE: [Parameter; 3] = [CornerRadius, LeadAngle, InsertDiameter];
/// Too few teeth overstate the feed per tooth for a given table feed, which is the safe error.
const DEFAULT_TEETH: f64 = 2.0;

impl Job {
    /// Puts a tool file in place of the job's own cutter. Angles, edge radius and wear limit stay,
    /// as no tool file has them. Set any overrides, then call [`load_tool`](Self::load_tool).
    pub fn replace_tool(&mut self, file: &Path, pick: Option<&str>) -> Result<()> {
        let library = ToolLibrary::of(&self.input(file))?;
        let given = library
            .pick(pick)?
            .numbers
            .iter()
            .map(|(parameter, _)| parameter);
        for parameter in given
            .chain(OUTLINE)
            .chain([Stickout, FluteLength, ShankDiameter])
        {
            self.parameters.clear(parameter);
        }
        self.tool.shape = None;
        self.tool.file = Some(file.to_owned());
        self.tool.pick = pick.map(str::to_owned);
        Ok(())
    }

    /// Fills what `[tool]` leaves out from its `file`, if it names one. Returns the tool that was
    /// picked, and warnings.
    pub fn load_tool(&mut self) -> Result<Option<(LibraryTool, Vec<String>)>> {
        let loaded = self.load_tool_with(|_, grade| grade.eq_ignore_ascii_case("HSS"))?;
        Ok(loaded.map(|(tool, diagnostics)| (tool, messages(&diagnostics))))
    }

    /// As [`load_tool`](Self::load_tool). `is_steel` says whether a grade of the job is a tool steel,
    /// which only its card can tell.
    #[doc(hidden)]
    pub fn load_tool_with(
        &mut self,
        is_steel: impl Fn(&Self, &str) -> bool,
    ) -> Result<Option<(LibraryTool, Vec<Diagnostic>)>> {
        let Some(file) = &self.tool.file else {
            return Ok(None);
        };
        let tool = ToolLibrary::of(&self.input(file))?
            .pick(self.tool.pick.as_deref())?
            .clone();
        let has_outline = self.tool.shape.is_some()
            || OUTLINE
                .iter()
                .any(|&parameter| self.get(parameter).is_some());
        if !has_outline {
            self.tool.shape = tool.shape;
        }
        for (parameter, value) in tool.numbers.iter() {
            if self.get(parameter).is_none() {
                self.set(parameter, value);
            }
        }
        let mut warnings = Vec::new();
        warnings.extend(tool.guesses.iter().map(|guess| {
            Code::ToolFileGuess.says(format!("`{}` in the tool file: {guess}", tool.name))
        }));
        if self.get(Teeth).is_none() {
            self.set(Teeth, DEFAULT_TEETH);
            warnings.push(Code::ToolFileTeeth.says(format!(
                "the tool file gives no flutes for `{}`, so the default of {DEFAULT_TEETH} teeth is used: \
                 set ‹teeth›",
                tool.name)));
        }
        warnings.extend(self.take_grade(&tool, is_steel));
        Ok(Some((tool, warnings)))
    }

    /// Steel cuts at a fraction of carbide's speed, so the material must not pass unnoticed.
    fn take_grade(
        &mut self,
        tool: &LibraryTool,
        is_steel: impl Fn(&Self, &str) -> bool,
    ) -> Option<Diagnostic> {
        let material = tool.material.as_deref()?;
        let is = |name: &str| material.eq_ignore_ascii_case(name);
        if is("HSS") && self.grades.is_empty() {
            self.grades.push("HSS".to_owned());
            return Some(Code::ToolFileGuess.says(format!("the grade is HSS because the tool file says so of `{}`. FreeCAD writes HSS unless it is told otherwise: if the tool is carbide, give ‹grade›", tool.name)));
        }
        let settled = if is("HSS") {
            self.grades.iter().any(|grade| is_steel(self, grade))
        } else {
            is("carbide") || is("unspecified") || !self.grades.is_empty()
        };
        (!settled).then(|| Code::ToolFileMaterial.says(format!("the tool file says that `{}` is made of {material}, but another grade is simulated", tool.name)))
    }
}
