//! The columns that the program knows, and what people call them.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use crate::Dimension;

struct Facts {
    key: &'static str,
    dimension: Option<Dimension>,
    /// Headers that can mean nothing else, in lower case without spaces.
    names: &'static str,
    /// Headers that count only with a fitting unit or none, and yield to any of `names`.
    hints: &'static str,
}

macro_rules! columns {
    ($($(#[$doc:meta])* $variant:ident $key:literal $($dimension:ident)?, $names:literal, $hints:literal;)+) => {
        /// What a column of a table holds. Numbers are read in the metric unit of its dimension.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Column {
            $($(#[$doc])* $variant,)+
        }

        impl Column {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),+];

            fn facts(self) -> Facts {
                match self {
                    $(Self::$variant => Facts {
                        key: $key,
                        dimension: None$(.or(Some(Dimension::$dimension)))?,
                        names: $names,
                        hints: $hints,
                    },)+
                }
            }
        }
    };
}

// Where two columns share a name, the unit decides; with no unit, the earlier one has it.
columns! {
    /// The label of a test.
    Test "test", "testno testnr testnumber testid testname case trial trialno experiment experimentno exp expno versuch versuchnr опыт", "no nr id # № number name tool toolno toolid";
    /// Which of several tools of one test.
    Replicate "replicate", "rep repeat repetition replica replicateno wiederholung", "";
    /// Which flute a wear reading is of, where each has its own row.
    Flute "flute", "fluteno flutenumber fluteid tooth toothno toothnumber edgeno edgenumber insertno schneide", "edge cuttingedge insert";
    /// The tool's grade.
    Grade "grade", "toolgrade toolmaterial cuttingmaterial schneidstoff", "";
    /// The workpiece material.
    Material "material", "workpiece workmaterial workpiecematerial werkstoff материал", "";
    /// `ok`, or why a row has no result.
    Status "status", "runstatus teststatus validity", "state outcome valid ok";
    /// Cutting speed.
    Vc "vc" CuttingSpeed, "cuttingspeed cuttingvelocity surfacespeed schnittgeschwindigkeit скоростьрезания", "v speed velocity скорость";
    /// Spindle speed.
    Rpm "rpm" SpindleSpeed, "spindlespeed spindle rotationalspeed drehzahl", "n speed";
    /// Feed per revolution.
    FeedPerRev "feed_per_rev" FeedPerRevolution, "feedperrevolution feedrev frev", "f fn feed feedrate vorschub подача";
    /// Feed per tooth.
    Fz "fz" FeedPerTooth, "sz fpt feedpertooth feedtooth feedperflute chipload zahnvorschub vorschubprozahn подачаназуб", "f ft feed feedrate vorschub подача";
    /// Table feed.
    TableFeed "table_feed" TableFeed, "vf feedspeed vorschubgeschwindigkeit", "f feed feedrate vorschub подача";
    /// Axial depth of cut.
    Ap "ap" Length, "axialdepth axialdoc axialdepthcut depthcut doc adoc stepdown schnitttiefe глубинарезания", "b depth";
    /// Tool life in machine time.
    Life "life" Time, "toollife lifetime toollifetime machinelife standzeit стойкость t т", "tl";
    /// Radial depth of cut.
    Ae "ae" Length, "radialdepth radialdoc radialdepthcut widthcut radialwidth woc rdoc stepover eingriffsbreite", "t";
    /// The low end of a band of radial depths.
    AeFrom "ae_from" Length, "aelow", "";
    /// The high end of a band of radial depths.
    AeTo "ae_to" Length, "aehigh", "";
    /// Tool diameter.
    Diameter "diameter" Length, "dia dc cuttingdiameter cutterdia cuttingdia tooldia tooldiameter cutterdiameter durchmesser schneidendurchmesser fräserdurchmesser werkzeugdurchmesser диаметр", "d ø";
    /// Number of teeth.
    Teeth "teeth" Number, "flutes nof zefp numberteeth noteeth numberflutes noflutes inserts zähnezahl", "z zn";
    /// Helix angle.
    Helix "helix" Angle, "helixangle", "";
    /// The rake angle normal to the edge.
    Rake "rake" Angle, "rakeangle normalrake normalrakeangle spanwinkel", "gamma γ";
    /// Clearance angle.
    Clearance "clearance" Angle, "clearanceangle reliefangle freiwinkel", "";
    /// Distance of the tool's axis from the middle of the cut.
    Offset "offset" Length, "", "";
    /// Corner or nose radius.
    CornerRadius "corner_radius" Length, "noseradius cornerrad eckenradius eckradius", "r re rε cr radius";
    /// Lead angle of the cutting edge.
    LeadAngle "lead_angle" Angle, "enteringangle approachangle kappa κ kapr", "kr";
    /// Radius of the cutting edge.
    EdgeRadius "edge_radius" Length, "cuttingedgeradius", "rβ rn";
    /// The flank wear that ends a tool's life.
    VbMax "vb_max" Length, "vblimit vbcriterion wearlimit wearcriterion", "";
    /// Equivalent chip thickness.
    He "he" Length, "heq equivalentchipthickness equivchipthickness eqchipthickness woxenchipthickness woxénchipthickness chipthicknesshe", "";
    /// Mean uncut chip thickness.
    Hm "hm" Length, "meanchipthickness averagechipthickness", "";
    /// Uncut chip thickness.
    H "h" Length, "uncutchipthickness undeformedchipthickness uncutthickness", "h1 t1";
    /// Width of an orthogonal cut.
    Width "width" Length, "chipwidth", "w";
    /// Tool life in time of contact between an edge and the work.
    ContactLife "contact_life" Time, "contacttoollife lifecontact", "";
    /// Whether the test reached its wear criterion.
    Finished "finished", "reached completed complete wornout", "";
    /// Whether the test stopped short of its wear criterion.
    Unfinished "unfinished", "censored lowerbound", "";
    /// Time of a wear reading.
    Time "time" Time, "cuttingtime cuttime machiningtime machinetime elapsedtime elapsed timeincut zeit schnittzeit время", "";
    /// Passes made at a wear reading.
    Passes "passes" Number, "pass passno passnumber numberpasses nopasses cuts cutno cutnumber cycle cycles", "cut run runs runno";
    /// Flank wear.
    Wear "wear" Length, "vb vbb flankwear toolwear wearland flankwearwidth flankwearland verschleiß verschleiss износ", "";
    /// Force along the cutting speed.
    CuttingForce "cutting_force" Force, "fc maincuttingforce tangentialforce schnittkraft", "";
    /// Force along the uncut chip thickness.
    FeedForce "feed_force" Force, "ff thrustforce thrust vorschubkraft", "ft";
    /// Cutting force per width of cut.
    CuttingForcePerWidth "cutting_force_per_width" ForcePerWidth, "fc cuttingforce maincuttingforce tangentialforce", "";
    /// Feed force per width of cut.
    FeedForcePerWidth "feed_force_per_width" ForcePerWidth, "ff feedforce thrustforce thrust", "ft";
    /// Force along the table feed.
    ForceX "force_x" Force, "fx", "";
    /// Force across the table feed.
    ForceY "force_y" Force, "fy", "";
    /// Force along the tool's axis.
    ForceZ "force_z" Force, "fz axialforce", "";
    /// Thickness of the formed chip.
    ChipThickness "chip_thickness" Length, "chip deformedchipthickness cutchipthickness", "hc hch h2 t2 tc";
    /// Spindle torque.
    Torque "torque" Torque, "spindletorque cuttingtorque drehmoment", "mz";
    /// Spindle torque as a share of its rating.
    TorquePercent "torque_percent" Percent, "torque spindletorque spindleload", "load";
    /// Cutting power.
    Power "power" Power, "spindlepower cuttingpower leistung мощность", "p pc";
    /// Roughness Ra.
    Roughness "roughness" Roughness, "ra surfaceroughness шероховатость", "";
    /// Vibration velocity.
    Vibration "vibration" Vibration, "vibrationvelocity vib", "";
    /// Wear phase, from 1.
    Phase "phase" Number, "wearphase", "";
    /// Down, up or centred milling.
    Direction "direction", "millingdirection", "";
    /// Dry, air, mist or flood.
    Coolant "coolant", "cooling", "";
    /// Whether the cutting speed is at the nominal or the working diameter.
    SpeedAt "speed_at", "", "";
    /// The rake angle in the plane of rotation, as makers quote it.
    RadialRake "radial_rake" Angle, "radialrakeangle", "";
    /// The work's hardness.
    Hardness "hardness" Hardness, "workhardness workpiecehardness materialhardness härte твердость", "";
    /// The work's tensile strength.
    TensileStrength "tensile_strength" Stress, "hardness uts zugfestigkeit", "rm";
    /// Solid, or with inserts.
    ToolKind "tool_kind", "", "";
    /// What ended a test: wear, chipping, breakage, or that it was stopped.
    EndedBy "ended_by", "failure failuremode failedby endreason causefailure", "";
    /// Tool life as a count of parts.
    LifeParts "life_parts" Parts, "life toollife parts partspertool partsperedge partsmade numberparts standmenge", "";
    /// Tool life as the length fed through metal.
    LifeLength "life_length" Distance, "life toollife lifedistance standweg", "";
    /// Tool life as the metal removed.
    LifeVolume "life_volume" Volume, "life toollife standvolumen", "";
    /// The tool's machine time in one part.
    PartTime "part_time" Time, "timeperpart cuttingtimeperpart", "";
    /// The length that the tool cuts in one part.
    PartLength "part_length" Length, "lengthperpart", "";
    /// The metal that the tool removes from one part.
    PartVolume "part_volume" Volume, "volumeperpart", "";
    /// The length of a tool's cutting edges.
    FluteLength "flute_length" Length, "lengthcut cuttingedgelength loc lcf apmx schneidenlänge", "";
    /// The diameter of its shank.
    ShankDiameter "shank_diameter" Length, "shank shankdia dcon dconms dmm schaftdurchmesser", "";
    /// Its length outside the holder.
    Stickout "stickout" Length, "overhang auskraglänge", "";
}

/// A column that a name may stand for, and whether it is only a hint.
pub(super) type Alias = (Column, bool);

static ALIASES: LazyLock<HashMap<String, Vec<Alias>>> = LazyLock::new(|| {
    let mut aliases: HashMap<String, Vec<Alias>> = HashMap::new();
    for &column in Column::ALL {
        let names = column.names().map(|name| (name, false));
        let hints = column.facts().hints;
        for (name, hint) in names.chain(hints.split_whitespace().map(|name| (name, true))) {
            aliases
                .entry(name.replace('_', ""))
                .or_default()
                .push((column, hint));
        }
    }
    aliases
});

/// The columns that `name`, in lower case without spaces, may stand for.
pub(super) fn aliases(name: &str) -> &'static [Alias] {
    ALIASES.get(name).map_or(&[], Vec::as_slice)
}

impl Column {
    /// The name of the column in `--column` and `--unit`.
    pub fn key(self) -> &'static str {
        self.facts().key
    }

    /// What its numbers measure; `None` for a column of text.
    pub fn dimension(self) -> Option<Dimension> {
        self.facts().dimension
    }

    /// The header under which the program writes this column, such as `vc_m_min`.
    pub fn header(self) -> String {
        let unit = self.dimension().map_or("", Dimension::unit).to_lowercase();
        match self {
            Self::Wear => "vb_mm".to_owned(),
            Self::Roughness => "ra_um".to_owned(),
            Self::TorquePercent => "torque_pct".to_owned(),
            Self::LifeParts => "life (parts)".to_owned(),
            _ if unit.is_empty() || self == Self::Rpm => self.key().to_owned(),
            _ => format!(
                "{}_{}",
                self.key(),
                unit.replace('/', "_").replace('·', "").replace('³', "3")
            ),
        }
    }

    /// Whether stored surrogates know it by its header, and in its own unit.
    pub(super) fn is_factor_as_written(self) -> bool {
        self as usize > Self::RadialRake as usize
    }

    /// Whether it holds a tool life, in any measure.
    pub fn is_life(self) -> bool {
        matches!(
            self,
            Self::Life | Self::ContactLife | Self::LifeParts | Self::LifeLength | Self::LifeVolume
        )
    }

    /// Every header that can mean only this column, in lower case without spaces.
    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        [self.key()]
            .into_iter()
            .chain(self.facts().names.split_whitespace())
    }

    /// The largest value that is believable in the metric unit, and the likely unit of a larger one.
    pub(super) fn believable_without_unit(self) -> Option<(f64, &'static str)> {
        match self {
            Self::Wear | Self::VbMax | Self::He | Self::Hm | Self::H => Some((3.0, "um")),
            Self::Fz | Self::ChipThickness => Some((8.0, "um")),
            Self::EdgeRadius => Some((0.5, "um")),
            Self::Power => Some((200.0, "W")),
            _ => None,
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.key())
    }
}
