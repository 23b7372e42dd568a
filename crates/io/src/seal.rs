//! A way to work on what a stranger sent, without opening any file that it names.

use std::cell::Cell;
use std::path::Path;

use crate::{Error, Result};

thread_local! {
    static IS_SEALED: Cell<bool> = const { Cell::new(false) };
}

/// Does `work` while this thread refuses to read files. Inputs in memory are still read.
#[doc(hidden)]
pub fn without_files<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_SEALED.set(self.0);
        }
    }
    let _restore = Restore(IS_SEALED.replace(true));
    work()
}

pub(crate) fn check(path: &Path) -> Result<()> {
    if IS_SEALED.get() {
        Err(Error::Sealed {
            path: path.to_owned(),
        })
    } else {
        Ok(())
    }
}
