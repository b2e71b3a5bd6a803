//! Carries an excursion through a branch, whose arms may walk different distances.
//!
//! After `if c: walk out by i`, the distance is `c * i`, where `c` is 0 or 1: the gamma function of gated
//! SSA, as a polynomial. In the arm of a later `if c: walk back by i`, `c` is 1, so the walks still cancel.

use super::window::Layout;
use super::{Lifter, Path};
use crate::languages::tru::algebra::Polynomial;
use crate::languages::tru::ir::{Index, Resume, Value};

impl Lifter<'_> {
    /// Simplifies the distance of an excursion, in an arm where `condition` is known.
    pub fn assume(&mut self, condition: Value, holds: bool) {
        let Layout::Away(away) = &mut self.path.window.layout else { return };
        let truth = self.forms.truth(condition, &self.region.values);
        let (flag, holds) =
            truth.as_atom().map_or(((&-&truth + 1).as_atom(), !holds), |flag| (Some(flag), holds));
        for form in away.legs.iter_mut().chain([&mut away.distance]) {
            if let Some(simpler) = flag.and_then(|flag| form.substitute(flag, &i64::from(holds).into())) {
                *form = simpler;
            }
        }
        self.end_if_home();
    }

    /// Puts both paths on one excursion, with the same slots, and says whether that could be done.
    pub fn share_excursion(&mut self, condition: Value, paths: &mut [Path; 2], resume: [Resume; 2]) -> bool {
        let Some(from) = paths.iter().find_map(|path| Some(path.window.excursion()?.from)) else {
            return false;
        };
        let [first, second] = [&paths[0].window, &paths[1].window];
        let stays = first.excursion().zip(second.excursion()).is_some_and(|(a, b)| a.distance == b.distance);
        if stays && [0, 1].map(|side| first.height(side)) == [0, 1].map(|side| second.height(side)) {
            // Nothing needs to go to memory.
            let sizes = [0, 1].map(|side| first.sizes()[side].max(second.sizes()[side]));
            for (path, resume) in paths.iter_mut().zip(resume) {
                self.along(path, |lifter| (0..2).for_each(|side| lifter.hold(side, sizes[side], resume)));
            }
            let [first, second] = [&paths[0].window, &paths[1].window];
            let is_alike = first.excursion().zip(second.excursion()).is_some_and(|(a, b)| a.matches(b));
            return is_alike && (first.tops(), first.sizes()) == (second.tops(), second.sizes());
        }

        let away = Vec::from_iter(
            paths.iter().map(|path| &path.window).filter(|window| window.excursion().is_some()),
        );
        let riders =
            [0, 1].map(|side| away.iter().map(|window| window.sizes()[side]).min().unwrap_or_default());
        let fits = |path: &Path| match path.window.excursion() {
            Some(away) => {
                away.from == from
                    && path.window.sizes().iter().sum::<usize>() == riders[0] + riders[1] + path.window.room()
            }
            None => path
                .window
                .certain(path.window.sizes())
                .iter()
                .zip(riders)
                .all(|(&size, riders)| size >= riders),
        };
        if !paths.iter().all(fits) {
            return false;
        }
        for (path, resume) in paths.iter_mut().zip(resume) {
            self.along(path, |lifter| lifter.prepare_to_pass(from, riders, resume));
        }
        self.merge_distances(condition, paths).is_some()
    }

    fn merge_distances(&mut self, condition: Value, paths: &mut [Path; 2]) -> Option<()> {
        let [first, second] = [paths[0].window.excursion()?, paths[1].window.excursion()?];
        let mut merged = first.starts_like(second).then(|| first.clone())?;
        let others = second.clone();
        let [a, b] = [0, 1].map(|arm| self.along(&mut paths[arm], |lifter| lifter.lent()));
        let truth = self.forms.truth(condition, &self.region.values);
        let (flags, difference) = ([truth.clone(), &-&truth + 1], &a? - b.as_ref()?);
        merged.distance = (&(&b? + &(&truth * &difference)) + -i64::from(merged.home.offset)).manageable()?;

        let mut legs = Vec::new();
        for (flag, (own, other)) in
            flags.iter().zip([(&merged.legs, &others.legs), (&others.legs, &merged.legs)])
        {
            legs.extend(own.iter().filter_map(|leg| {
                if other.contains(leg) { Some(leg.clone()) } else { (flag * leg).manageable() }
            }));
        }
        let steps = difference
            .terms()
            .find(|(atoms, _)| atoms.is_empty())
            .and_then(|(atoms, size)| Polynomial::term(atoms, size).as_integer());
        legs.extend(steps.map(|steps| &flags[usize::from(steps < 0)] * &steps.abs().into()));
        merged.legs.clear();
        legs.into_iter().for_each(|leg| merged.legs.extend((!merged.legs.contains(&leg)).then_some(leg)));
        merged.weaken_to(&others);
        merged.parked.slots.iter_mut().for_each(|slot| slot.home = None);

        for path in paths {
            let top = path.window.stacks[merged.from].top;
            let base = self.along(path, |lifter| lifter.position(top));
            path.window.stacks[merged.from].top = Index::from(base);
            path.window.stacks[1 - merged.from].top = Index::from(base).plus(1);
            path.window.layout = Layout::Away(Box::new(merged.clone()));
        }
        Some(())
    }
}
