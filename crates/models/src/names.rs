//! Enums whose variants have one name each, in flags, messages and stored files alike.

/// Declares an enum with `ALL`, `name`, `Display`, `FromStr` and serde, all from one list of names.
macro_rules! named_enum {
    ($(#[$meta:meta])* $enum:ident, $what:literal { $($(#[$doc:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $enum {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)+
        }

        impl $enum {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name used in flags and stored files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $enum {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $enum {
            type Err = $crate::ModelError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let wanted = text.trim().to_lowercase().replace('_', "-");
                Self::ALL.iter().copied().find(|known| known.name() == wanted).ok_or_else(|| {
                    $crate::ModelError::UnknownName { what: $what, given: text.to_owned(), known: [$($name),+].join(", ") }
                })
            }
        }
    };
}

pub(crate) use named_enum;
