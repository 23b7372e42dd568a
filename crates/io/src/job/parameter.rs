//! The numbers of `[tool]` and `[cut]`, which grids, flags and table rows all override.

use std::fmt;

use super::bounds::{Bounds, ValueError};
use crate::Dimension;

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

    /// The section of a job file that holds it: `tool` or `cut`.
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
        all.find(|parameter| parameter.keys().contains(&name) || parameter.column() == name)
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

    /// The parameter that says the same another way: `rpm` for `vc`, `feed` for `fz`,
    /// `radial_rake` for `rake`, and back.
    pub fn alternative(self) -> Option<Self> {
        match self {
            Self::Vc => Some(Self::Rpm),
            Self::Rpm => Some(Self::Vc),
            Self::Fz => Some(Self::Feed),
            Self::Feed => Some(Self::Fz),
            Self::Rake => Some(Self::RadialRake),
            Self::RadialRake => Some(Self::Rake),
            _ => None,
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.key())
    }
}

/// A value, or none, for each [`Parameter`]. It is cheap to copy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Parameters([Option<f64>; Parameter::ALL.len()]);

impl Parameters {
    /// The value of `parameter`, if it has one.
    #[inline]
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.0[parameter as usize]
    }

    /// Gives `parameter` a value, unchecked, and takes away that of its
    /// [alternative](Parameter::alternative).
    #[inline]
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.0[parameter as usize] = Some(value);
        if let Some(alternative) = parameter.alternative() {
            self.clear(alternative);
        }
    }

    /// Takes away the value of `parameter`.
    #[inline]
    pub fn clear(&mut self, parameter: Parameter) {
        self.0[parameter as usize] = None;
    }

    /// The parameters that have a value.
    pub fn iter(&self) -> impl Iterator<Item = (Parameter, f64)> + '_ {
        let given = |&parameter| Some((parameter, self.get(parameter)?));
        Parameter::ALL.iter().filter_map(given)
    }
}

impl Extend<(Parameter, f64)> for Parameters {
    fn extend<I: IntoIterator<Item = (Parameter, f64)>>(&mut self, values: I) {
        for (parameter, value) in values {
            self.set(parameter, value);
        }
    }
}
