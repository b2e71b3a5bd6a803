//! Values as polynomials, and conditions on those.

mod forms;
mod polynomial;
mod test;

pub use forms::Forms;
pub use polynomial::{Atom, MOST_DEGREE, Monomial, Polynomial};
pub use test::Test;
