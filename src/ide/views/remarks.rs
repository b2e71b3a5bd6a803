//! What became of each loop, with places that an editor can go to.

use super::Build;
use crate::ide::{Document, Span};
use crate::languages::tru::{self, remarks};

/// About one loop. A loop in a definition has one for each use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoopRemark {
    /// The word that opens it.
    pub span: Span,
    pub headline: String,
    /// The uses of the program's own words that led there, each with its name, innermost first.
    pub uses: Vec<(Span, String)>,
    /// Why it became nothing better.
    pub reason: Option<String>,
    /// What the reason calls "this".
    pub culprit: Option<Span>,
    pub help: Option<String>,
}

impl Document {
    /// `None` if the program has errors, or is neither tru nor truasm.
    pub fn loop_remarks(&self, build: Build) -> Option<Vec<LoopRemark>> {
        let (_, options) = self.program_for(build)?;
        let locate = |remark: remarks::Remark| LoopRemark {
            span: self.token_at(remark.at),
            headline: remark.outcome.headline(),
            uses: remark.uses.iter().map(|used| (self.token_at(used.at), used.name.to_string())).collect(),
            reason: remark.reason,
            culprit: remark.culprit.map(|at| self.token_at(at)),
            help: remark.help,
        };
        let all = tru::remarks(&self.source, self.spelling()?, &options, remarks::Inquiry::Thorough);
        Some(all.into_iter().map(locate).collect())
    }
}
