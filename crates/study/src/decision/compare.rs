//! Two tools or grades, each at its own cheapest cutting data.

use std::path::PathBuf;

use chipload_core::{Code, Diagnostic, add_new, messages};
use chipload_decide::{Comparison, Economics, Error, Objective, compare};
use serde::Serialize;

use super::{BestCuttingData, Decision, DecisionError, LifeSource, Outcome};
use crate::Result;

/// Tool B against the reference tool A.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ToolComparison {
    /// The cost performance ratio, and what B needs to break even.
    #[serde(flatten)]
    pub verdict: Comparison,
    /// The reference.
    pub a: Contender,
    /// The challenger.
    pub b: Contender,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    /// The problems of A and of B.
    #[serde(skip)]
    pub decisions: [Decision; 2],
}

/// One side of a [`ToolComparison`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Contender {
    /// Its job file.
    pub job: PathBuf,
    /// The price of its tool, or of one insert.
    pub price: f64,
    /// Its cheapest cutting data.
    #[serde(flatten)]
    pub best: BestCuttingData,
}

/// Compares B with A.
pub fn compare_tools(a: &Decision, b: &Decision) -> Result<ToolComparison> {
    let ((first, shop_a), (second, shop_b)) = (contender(a)?, contender(b)?);
    let verdict = compare((&a.problem(), a.search()), (&b.problem(), b.search()))?;
    let mut diagnostics = Vec::new();
    if first.best.basis.material != second.best.basis.material
        || shared_part(shop_a) != shared_part(shop_b)
    {
        diagnostics.push(Code::UnlikeJobs.says("the two jobs differ in material, part or shop rates, so the ratio compares more than the tools"));
    }
    let is_estimate = |side: &Contender| {
        side.best.basis.life_source == LifeSource::Simulator && !side.best.basis.calibrated
    };
    if is_estimate(&first) || is_estimate(&second) {
        diagnostics.push(Code::NotCalibrated.says("an uncalibrated life is far less certain than most gaps between tools: test both before you buy"));
    }
    let (of_a, of_b) = (&first.best.diagnostics, &second.best.diagnostics);
    for (label, own, other) in [("A", of_a, of_b), ("B", of_b, of_a)] {
        let labelled = |own: &Diagnostic| {
            if other.contains(own) {
                own.clone()
            } else {
                own.about(label)
            }
        };
        add_new(&mut diagnostics, own.iter().map(labelled));
    }
    Ok(ToolComparison {
        verdict,
        a: first,
        b: second,
        warnings: messages(&diagnostics),
        diagnostics,
        decisions: [a.clone(), b.clone()],
    })
}

fn contender(decision: &Decision) -> Result<(Contender, Economics)> {
    let job = decision.path().to_owned();
    let failed = |source| DecisionError::InOneJob {
        path: job.clone(),
        source,
    };
    let economics = decision
        .constraints
        .economics
        .ok_or_else(|| failed(Error::NoEconomics))?;
    match decision.optimize(Objective::Cost)? {
        Outcome::Best(best) => Ok((
            Contender {
                job,
                price: economics.tool_price,
                best: *best,
            },
            economics,
        )),
        Outcome::Infeasible(none) => Err(failed(Error::Infeasible(none.cause)).into()),
    }
}

/// The economics without what belongs to the tool.
fn shared_part(mut economics: Economics) -> Economics {
    (economics.tool_price, economics.edges) = (0.0, 1.0);
    (economics.pieces_per_change, economics.tool_change_min) = (1.0, 0.0);
    economics
}
