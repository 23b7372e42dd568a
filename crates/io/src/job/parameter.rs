//! The numbers of `[tool]` and `[cut]`, which grids, flags and table rows all override.

use std::fmt;

use super::bounds::{Bounds, ValueError};
use crate::units::split_number;
use crate::{DecimalMark, Dimension};

struct Facts {
    section: &'static str,
    /// The job key, then its aliases.
    keys: &'static [&'static str],
    column: &'static str,
    dimension: Dimension,
    bounds: Bounds,
}

macro_rules! parameters {
    ($($variant:ident: $about:literal, $section:ident $keys:tt, $column:literal, $dimension:ident, $bounds:expr;)+) => {
        /// A number of `[tool]` or `[cut]`. Its value is always in the metric unit of its dimension.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Parameter {
            $(#[doc = $about] $variant,)+
        }

        impl Parameter {
            /// Every parameter.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// What it is, in a few words.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $about,)+
                }
            }

            fn facts(self) -> Facts {
                match self {
                    $(Self::$variant => Facts {
                        section: stringify!($section),
                        keys: &$keys,
                        column: $column,
                        dimension: Dimension::$dimension,
                        bounds: $bounds,
                    },)+
                }
            }
        }
    };
}

const LONGEST_IN_DIAMETERS: f64 = 100.0;
const SIZE_MM: Bounds = Bounds::above(0.0, 10_000.0);

parameters! {
    Diameter: "cutter diameter", tool ["diameter", "d", "D"], "diameter_mm", Length, SIZE_MM;
    Teeth: "number of teeth", tool ["teeth", "flutes", "z", "Z"], "teeth", Number, Bounds::whole(1.0, 500.0);
    Helix: "helix angle, or axial rake", tool ["helix"], "helix_deg", Angle, Bounds::between(-75.0, 75.0);
    Rake: "rake angle, normal to the edge", tool ["rake"], "rake_deg", Angle, Bounds::between(-45.0, 45.0);
    Clearance: "clearance angle", tool ["clearance"], "clearance_deg", Angle, Bounds::above(0.0, 40.0);
    CornerRadius: "corner radius", tool ["corner_radius"], "corner_radius_mm", Length, Bounds::between(0.0, 5000.0);
    LeadAngle: "lead angle, 90° for a square shoulder", tool ["lead_angle"], "lead_angle_deg", Angle, Bounds::above(0.0, 135.0);
    EdgeRadius: "radius of the cutting edge", tool ["edge_radius"], "edge_radius_mm", Length, Bounds::between(0.0, 1.0);
    VbMax: "flank wear that ends the tool's life", tool ["vb_max"], "vb_max_mm", Length, Bounds::above(0.0, 5.0);
    Stickout: "length of the tool outside its holder", tool ["stickout", "stick_out", "overhang"], "stickout_mm", Length, SIZE_MM;
    FluteLength: "length of the cutting edges", tool ["flute_length"], "flute_length_mm", Length, SIZE_MM;
    ShankDiameter: "shank diameter", tool ["shank_diameter"], "shank_diameter_mm", Length, SIZE_MM;
    InsertDiameter: "diameter of a round insert", tool ["insert_diameter"], "insert_diameter_mm", Length, SIZE_MM;
    Vc: "cutting speed", cut ["vc", "v", "V"], "vc_m_min", CuttingSpeed, Bounds::above(0.0, 100_000.0);
    Rpm: "spindle speed", cut ["rpm", "n"], "rpm", SpindleSpeed, Bounds::above(0.0, 1e6);
    Fz: "feed per tooth", cut ["fz", "Sz"], "fz_mm", FeedPerTooth, Bounds::above(0.0, 100.0);
    Feed: "table feed", cut ["feed", "vf"], "feed_mm_min", TableFeed, Bounds::above(0.0, 1e6);
    Ap: "axial depth of cut", cut ["ap", "B"], "ap_mm", Length, SIZE_MM;
    Ae: "radial depth of cut", cut ["ae", "t"], "ae_mm", Length, SIZE_MM;
    Offset: "cutter centre from the middle of the cut", cut ["offset"], "offset_mm", Length, Bounds::between(-5000.0, 5000.0);
    RadialRake: "radial rake angle, as makers quote it", tool ["radial_rake"], "radial_rake_deg", Angle, Bounds::between(-45.0, 45.0);
    Hardness: "hardness of the work", top ["hardness"], "hardness_hv", Hardness, Bounds::between(10.0, 1100.0);
    TensileStrength: "tensile strength of the work", top ["tensile_strength"], "tensile_strength_mpa", Stress, Bounds::between(30.0, 3500.0);
}

impl Parameter {
    /// Its key in a job file, such as `vc`.
    pub fn key(self) -> &'static str {
        self.keys()[0]
    }

    /// Its key and the aliases of that key.
    pub(crate) fn keys(self) -> &'static [&'static str] {
        self.facts().keys
    }

    /// The section of a job file that holds it: `tool`, `cut`, or `top` for above the first section.
    pub fn section(self) -> &'static str {
        self.facts().section
    }

    /// Its column in stored tables, such as `vc_m_min`.
    pub fn column(self) -> &'static str {
        self.facts().column
    }

    /// The parameter whose key, alias or column is `name`.
    pub fn named(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        // As a bare name, a hardness is a factor of a stored surrogate, on a scale of its own.
        all.find(|parameter| {
            (parameter.section() != "top" && parameter.keys().contains(&name))
                || parameter.column() == name
        })
    }

    /// The kind of quantity that it is.
    pub fn dimension(self) -> Dimension {
        self.facts().dimension
    }

    /// The values that it may take.
    pub fn bounds(self) -> Bounds {
        self.facts().bounds
    }

    /// `value`, if it is within the [bounds](Self::bounds).
    pub fn check(self, value: f64) -> Result<f64, ValueError> {
        self.bounds().check(value, self.dimension())
    }

    /// The value of `text`, which may carry a unit, if it is within the [bounds](Self::bounds).
    pub fn parse(self, text: &str) -> Result<f64, ValueError> {
        self.bounds().parse(text, self.dimension())
    }

    /// The parameter that `text` gives under this one's name. A hardness in MPa is a tensile strength.
    pub fn meant_by(self, text: &str) -> Self {
        if self == Self::Hardness && Dimension::Stress.is_unit_of(text) {
            Self::TensileStrength
        } else {
            self
        }
    }

    /// The share of the cutter's diameter that `text` states, as `10%` or `2D` do, if this is a
    /// length that may be given so.
    pub fn share_in(self, text: &str, mark: DecimalMark) -> Option<Result<f64, ValueError>> {
        if !matches!(
            self,
            Self::Ap | Self::Ae | Self::Stickout | Self::FluteLength
        ) {
            return None;
        }
        let (number, unit) = split_number(text, mark).ok()?;
        let unit = unit.to_lowercase().replace([' ', 'x', '×', '*', '·'], "");
        let share = match unit.as_str() {
            "d" | "dc" => number,
            "%" | "%d" | "%dc" | "%ofd" => number / 100.0,
            _ => return None,
        };
        Some(Bounds::above(0.0, LONGEST_IN_DIAMETERS).check(share, Dimension::Number))
    }

    /// `value` as TOML that reads back with the same bits.
    pub(super) fn toml(self, value: f64) -> String {
        if self == Self::Hardness {
            format!("\"{value:?} HV\"")
        } else {
            format!("{value:?}")
        }
    }

    /// The parameter that says the same another way: `rpm` for `vc`, `feed` for `fz`,
    /// `radial_rake` for `rake`, `tensile_strength` for `hardness`, and back.
    pub fn alternative(self) -> Option<Self> {
        match self {
            Self::Vc => Some(Self::Rpm),
            Self::Rpm => Some(Self::Vc),
            Self::Fz => Some(Self::Feed),
            Self::Feed => Some(Self::Fz),
            Self::Rake => Some(Self::RadialRake),
            Self::RadialRake => Some(Self::Rake),
            Self::Hardness => Some(Self::TensileStrength),
            Self::TensileStrength => Some(Self::Hardness),
            _ => None,
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.key())
    }
}
