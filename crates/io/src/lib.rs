//! Job files, units, tables, tool libraries and HDF5 for chipload.

mod atomic;
mod dataset;
mod error;
mod guard;
mod input;
mod job;
mod response;
mod seal;
mod stored;
mod suggest;
mod table;
mod text;
mod tool_file;
mod units;

pub use atomic::{PendingFile, create_folder_of, follow_links, refuse_overwrite, write_atomic};
pub use dataset::{CsvDatasetReader, CsvDatasetWriter, DatasetError, Hdf5Reader, Hdf5Writer};
pub use dataset::{Schema, Storage, Variable, is_hdf5, sidecar_path};
pub use error::{Error, ErrorKind, Result};
pub use guard::{Claim, OutputKind, Outputs};
pub use input::Input;
pub use job::plain_text;
pub use job::{
    Axis, Bounds, Grid, Job, JobError, Parameter, Parameters, Part, Sampling, ToolKind, ValueError,
};
pub use job::{Compensation, Dynamics, NumberedTool, Stock, Vibration};
pub use job::{Coolant, CutSection, Direction, Operation, Shape, Slurm, SpeedAt, ToolSection};
pub use job::{Cost, DriveLimits, Forecast, ForecastJob, Machine, MachineClass, Roughness};
pub use job::{LifeBound, LifeSection, LifeTime, Limits, Search};
pub use response::{Response, ResponseError, ResponseUnit};
pub use seal::without_files;
pub use stored::{Stored, StoredError, StoredKind, VERSION};
pub use suggest::{did_you_mean, nearest_name};
pub use table::{
    Blanks, ChoiceError, Column, ColumnChoice, CsvWriter, Ending, Field, Life, Row, Table,
    TableError, TableOptions, TableStream, UnitChoice,
};
pub(crate) use text::decode_text;
pub use text::read_text;
pub use tool_file::{LibraryTool, ToolFileError, ToolLibrary};
pub use units::{DecimalMark, Dimension, Unit, UnitError, UnitSystem};
