//! The `chipload` command line.

fn main() {}
