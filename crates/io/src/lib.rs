//! Job files, units, tables, tool libraries and HDF5 for chipload.
