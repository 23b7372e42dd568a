//! Keeps a result's `warnings` equal to the messages of its `diagnostics`.

use chipload_core::{Diagnostic, add_new, messages};

/// A result that has both `diagnostics` and `warnings`.
#[doc(hidden)]
pub trait Warned {
    /// Its `diagnostics` and its `warnings`.
    fn lists(&mut self) -> (&mut Vec<Diagnostic>, &mut Vec<String>);

    /// Appends those of `more` that are new.
    fn warn(&mut self, more: impl IntoIterator<Item = Diagnostic>) {
        let (diagnostics, warnings) = self.lists();
        add_new(diagnostics, more);
        *warnings = messages(diagnostics);
    }

    /// Puts `first` before the others.
    fn warn_first(&mut self, first: impl IntoIterator<Item = Diagnostic>) {
        let later = std::mem::take(self.lists().0);
        self.warn(first.into_iter().chain(later));
    }
}

/// Implements [`Warned`] for results whose fields have those names.
macro_rules! warned {
    ($($result:ty),+) => {$(
        impl $crate::Warned for $result {
            fn lists(&mut self) -> (&mut Vec<chipload_core::Diagnostic>, &mut Vec<String>) {
                (&mut self.diagnostics, &mut self.warnings)
            }
        }
    )+};
}
pub(crate) use warned;
