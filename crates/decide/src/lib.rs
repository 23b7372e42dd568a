//! Best cutting data, part cost and machine load.
//!
//! A [`Problem`] joins an [`Operation`], a [`LifeModel`] and the [`Limits`] of the job and the
//! machine. It judges any point ([`Problem::assess`]) and finds the best one
//! ([`Problem::optimize`]). Nothing here opens a file or prints.
//!
//! ```
//! use chipload_decide::*;
//!
//! /// Taylor's equation, vc·T^0.25 = 300.
//! struct Taylor;
//! impl LifeModel for Taylor {
//!     fn life(&self, at: &CuttingData) -> Option<Life> {
//!         Some(Life::nominal((300.0 / at.vc_m_min).powi(4)))
//!     }
//! }
//!
//! let mut problem = Problem::new(Operation::milling(10.0, 4, 0.5), &Taylor);
//! problem.limits.life_min = Some(16.0);
//! let search = Search::held_at(CuttingData::new(100.0, 0.05, 5.0, 2.0))
//!     .vary(Variable::Vc, 50.0, 400.0);
//! let best = problem.optimize(Objective::Time, &search)?;
//! assert!((best.point.cut.vc_m_min - 150.0).abs() < 1e-6);
//! assert_eq!(best.binding[0].limit.key(), "life_min");
//! # Ok::<(), Error>(())
//! ```

mod compare;
mod conflict;
mod cost;
mod error;
mod forecast;
mod limits;
mod lobes;
mod machine;
mod operation;
mod optimize;
mod problem;
mod roughness;
mod search;
mod solver;
mod tradeoff;

pub use compare::{Comparison, compare, non_dominated};
pub use conflict::{Conflict, Miss};
pub use cost::{Economics, PartCost};
pub use error::Error;
pub use forecast::{
    Consumption, Forecast, KnownJob, Load, LogFit, LoggedMean, Mill, Pass, WearPhase,
};
pub use limits::{Check, Limit, Limits};
pub use lobes::Lobes;
pub use machine::{Cantilever, SpindleCurve};
pub use operation::{CuttingData, Operation, Variable};
pub use optimize::{Binding, Objective, Optimum};
pub use problem::{Assessment, ChipLimits, Life, LifeModel, LoadModel, Problem, WorkingDiameter};
pub use roughness::{PowerLaw, RoughnessFit};
pub use search::Search;
