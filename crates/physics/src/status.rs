//! Why a point has no result.

/// The named reason that a point has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Status {
    /// The radial depth is wider than the tool.
    #[error("ae is larger than the tool's diameter")]
    AeExceedsDiameter,
    /// The corner does not fit on the tool.
    #[error("the corner radius is larger than half the tool's diameter")]
    CornerExceedsRadius,
    /// An offset puts part of the cut beyond the tool's reach.
    #[error(
        "the offset puts the cut outside the tool: offset + ae/2 is more than half the diameter"
    )]
    OffsetExceedsRadius,
    /// A number is outside what the model can compute.
    #[error("a tool or cut value is outside the range that the simulator accepts")]
    InvalidInput,
    /// Before the wear limit, the edge passes its grade's highest temperature or the work melts.
    #[error("thermal overload: the edge gets hotter than the tool grade or the work can stand")]
    ThermalOverload,
    /// The temperatures did not settle.
    #[error("the temperatures did not converge")]
    Unconverged,
}

impl Status {
    /// Every status, in the order of [`Self::code`].
    pub const ALL: &'static [Self] = &[
        Self::AeExceedsDiameter,
        Self::CornerExceedsRadius,
        Self::OffsetExceedsRadius,
        Self::InvalidInput,
        Self::ThermalOverload,
        Self::Unconverged,
    ];

    /// The name used in stored files.
    pub fn name(self) -> &'static str {
        match self {
            Self::AeExceedsDiameter => "ae_exceeds_diameter",
            Self::CornerExceedsRadius => "corner_exceeds_radius",
            Self::OffsetExceedsRadius => "offset_exceeds_radius",
            Self::InvalidInput => "invalid_input",
            Self::ThermalOverload => "thermal_overload",
            Self::Unconverged => "unconverged",
        }
    }

    /// The number used in stored files, where 0 means a result. New variants go last.
    pub fn code(self) -> u8 {
        self as u8 + 1
    }

    /// Whether the input itself is impossible, as against a valid cut with no answer.
    pub fn is_bad_input(self) -> bool {
        !matches!(self, Self::ThermalOverload | Self::Unconverged)
    }
}
