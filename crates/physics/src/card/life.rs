//! The constants of the general law of life that belong to no one material: `cards/life.toml`.

use std::sync::LazyLock;

use chipload_core::units::NUMBER;

use super::reader::{self, Section};
use super::{CardError, MaterialClass};

/// Declares a section of the card as a struct with one field for each key.
macro_rules! constants {
    ($(#[$about:meta])* $name:ident { $($(#[$field_about:meta])* $field:ident,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) struct $name {
            $($(#[$field_about])* pub(crate) $field: f64,)+
        }

        impl $name {
            fn read(top: &Section, name: &'static str) -> Result<Self, CardError> {
                let section = top.section(name, &[$(stringify!($field)),+])?;
                Ok(Self {
                    $($field: section.number(stringify!($field), NUMBER, 0.0..=1e5)?,)+
                })
            }

            fn get_mut(&mut self, key: &str) -> Option<&mut f64> {
                match key {
                    $(stringify!($field) => Some(&mut self.$field),)+
                    _ => None,
                }
            }
        }
    };
}

constants! {
    /// What all materials share.
    Shared {
        /// Wear grows with this power of the hardness, besides the heat that hardness adds.
        hardness_exponent,
        /// Wear falls with this power of the tool's hot hardness.
        tool_hardness_exponent,
        /// Wear grows with this power of the depth, as a share of the tool's size.
        depth_exponent,
        /// Each entry into the work wears the edge as much as cutting through this angle does.
        entry_arc_rad,
        /// The wear of an insert in a cutter of 25 mm over that of a solid tool.
        insert_wear,
        /// A larger cutter carries stouter inserts, whose wear falls with this power of its diameter.
        insert_size_exponent,
        /// The flank wear at which a land wears twice as fast as a narrow one at the same temperature.
        late_wear_mm,
        /// The extra wear of an edge that leaves the work with the thickest chip.
        exit_wear,
        /// The wear of cool high-speed steel over that of a carbide as hard.
        steel_tool_wear,
        /// High-speed steel starts to soften at this share of its card's highest temperature.
        softening_share,
        /// The life by chipping alone, at the usual chip and speed.
        chipping_life_min,
        /// Chipping grows with this power of the load on the edge.
        chipping_exponent,
        /// Beyond about this diameter, the edges of a solid tool grow no stronger.
        size_limit_mm,
        /// The usual chip of an insert over that of a solid tool of 10 mm.
        insert_chip,
        /// The usual chip of high-speed steel over that of carbide.
        steel_tool_chip,
        /// The usual chip falls with this power of the hardness.
        chip_hardness_exponent,
        /// How much a corner radius strengthens the edge.
        corner_exponent,
        /// How much a cut that fills the flutes lowers the usual chip.
        crowding,
        /// The share of the feed that loads the edge however thin the chip is, through run-out and bending.
        thinning_floor,
        /// The extra load on an edge that leaves the work with the thickest chip.
        exit_load,
    }
}

constants! {
    /// What the materials of one class share.
    ClassConstants {
        /// The hardness at which the speed and the chip below are meant.
        hardness_hv,
        /// The speed at which the standard cut wears a coated carbide out in 60 min.
        speed_m_min,
        /// Wear grows with this power of the speed, besides the heat that speed adds.
        speed_exponent,
        /// The activation temperature of wear.
        activation_k,
        /// The extra wear of a dry cut from metal that welds to the edge.
        sticking,
        /// The extra chipping of carbide under flood coolant, from thermal cracks.
        cracking,
        /// The life of a carbide with a modern coating over that of an uncoated one.
        coating_gain,
        /// The usual thickest chip of a solid tool of 10 mm with a sharp corner, in a light cut.
        chip_mm,
        /// The standard deviation of ln(life) between shops, before any test.
        level_doubt,
        /// The usual standard deviation of ln(life) between tools in one shop.
        scatter,
    }
}

/// The constants of the general law of life. Only the scoreboard needs other than the built-in ones.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct LifeConstants {
    pub(crate) shared: Shared,
    classes: Vec<ClassConstants>,
}

impl LifeConstants {
    /// The text of the built-in card.
    pub const TEXT: &str = include_str!("../../cards/life.toml");

    /// The built-in constants.
    pub fn built_in() -> &'static Self {
        static CONSTANTS: LazyLock<LifeConstants> = LazyLock::new(|| {
            LifeConstants::from_toml(LifeConstants::TEXT)
                .expect("the tests parse the built-in card")
        });
        &CONSTANTS
    }

    /// Reads a card such as the built-in one.
    pub fn from_toml(text: &str) -> Result<Self, CardError> {
        let document = reader::parse(text)?;
        let top = Section::whole(&document);
        let classes = MaterialClass::NAMES
            .iter()
            .map(|name| ClassConstants::read(&top, name));
        Ok(Self {
            shared: Shared::read(&top, "shared")?,
            classes: classes.collect::<Result<_, _>>()?,
        })
    }

    /// The constant `key` of the section `shared`, or of the section of a class.
    pub fn get_mut(&mut self, section: &str, key: &str) -> Option<&mut f64> {
        match MaterialClass::NAMES
            .iter()
            .position(|name| *name == section)
        {
            Some(class) => self.classes[class].get_mut(key),
            None => self.shared.get_mut(key).filter(|_| section == "shared"),
        }
    }

    pub(crate) fn of(&self, class: MaterialClass) -> ClassConstants {
        self.classes[class as usize]
    }
}
