//! Forces, temperatures and flank wear at a milling edge.
