//! Best cutting data, part cost and machine load.
