//! Makes borders smooth, and keeps them so while points move.
//!
//! Across a smooth border the two inward derivatives, each over a fixed scale, cancel. That is linear
//! in the control points. Round a corner of other than four quads it would leave no tangent plane, so
//! there they add up to a multiple of the border's own tangent instead, as the spokes of a wheel do.

use std::f64::consts::TAU;

use bevy::{
    math::{DVec2, Vec3},
    platform::collections::HashMap,
};

use super::{
    PatchBorder, PatchSet, SplineSurface,
    borders::{Bank, Link},
    constraints::{Constraints, combinations},
};
use crate::geometry::{
    Continuity, ShapeError,
    topology::{Sets, weld_points},
};

/// How many patches away from a moved point others may give way.
const GIVING_RINGS: usize = 2;

/// What a control point shapes. Those that shape less are moved first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Inside,
    Border,
    Corner,
    Fixed,
}

impl PatchSet {
    pub(crate) fn enforce_continuity(
        &mut self,
        borders: &[PatchBorder],
        continuity: Continuity,
    ) -> Result<(), ShapeError> {
        if !matches!(continuity, Continuity::C0 | Continuity::G1 | Continuity::C1) {
            return Err(ShapeError::other(format!("patches can be made C0, G1 or C1, but not {continuity:?}")));
        }
        let links = self.surface()?.links();
        let mut known: Vec<_> = links.iter().map(Link::border).collect();
        known.sort_unstable();
        for &PatchBorder { patches, sides, .. } in borders {
            if known.binary_search(&(patches, sides)).is_err() {
                return Err(ShapeError::other(format!(
                    "patches {} and {} have no such border",
                    patches[0], patches[1]
                )));
            }
            for (patch, side) in patches.into_iter().zip(sides) {
                self.patches[patch].enforced_continuity[side as usize] = continuity;
            }
        }
        self.weld_patches(borders.iter().flat_map(|border| border.patches))?;
        let surface = self.surface()?;
        self.meet(&surface, self.rules(&surface, &links), vec![Role::Inside; self.points.len()]);
        let surface = self.surface()?;
        match links.iter().find(|link| !surface.link_has(link, self.kept(link))) {
            Some(link) => {
                let ([first, second], kept) = (link.border().0, self.kept(link));
                Err(ShapeError::other(format!(
                    "the border of patches {first} and {second} cannot be made {kept:?}; raising the degree may help"
                )))
            }
            None => Ok(()),
        }
    }

    /// Moves points, and others with them to keep the continuity that was enforced.
    pub(crate) fn move_points(&mut self, moves: &[(usize, Vec3)]) {
        let keeps_any =
            self.patches.iter().flat_map(|patch| patch.enforced_continuity).any(|kept| kept != Continuity::C0);
        let before = keeps_any.then(|| self.surface().ok()).flatten();
        let moves: Vec<(usize, Vec3)> = moves.iter().filter(|(point, _)| *point < self.points.len()).copied().collect();
        moves.iter().for_each(|&(point, position)| self.points[point] = position);
        let Some(before) = before else { return };

        let mut roles = vec![Role::Inside; self.points.len()];
        moves.iter().for_each(|&(point, _)| roles[point] = Role::Fixed);
        let has_moved = |indices: &[u32]| indices.iter().any(|&point| roles[point as usize] == Role::Fixed);
        let mut gives: Vec<bool> = self.patches.iter().map(|patch| has_moved(&patch.indices)).collect();
        let links = before.links();
        let touches = |link: &Link, gives: &[bool]| link.ends.iter().any(|end| gives[end.patch]);
        for _ in 0..GIVING_RINGS {
            let reached: Vec<_> =
                links.iter().filter(|link| touches(link, &gives)).flat_map(|link| link.ends).collect();
            reached.iter().for_each(|end| gives[end.patch] = true);
        }
        for (patch, _) in self.patches.iter().zip(&gives).filter(|(_, gives)| !**gives) {
            patch.indices.iter().for_each(|&point| roles[point as usize] = Role::Fixed);
        }
        let mut rules = self.rules(&before, &links);
        rules.retain(|rule| touches(&rule.link, &gives));
        self.meet(&before, rules, roles);
    }

    fn kept(&self, link: &Link) -> Continuity {
        match link.ends.map(|end| self.patches[end.patch].enforced_continuity[end.side as usize]) {
            [Continuity::C1, Continuity::C1] => Continuity::C1,
            [Continuity::C1 | Continuity::G1, Continuity::C1 | Continuity::G1] => Continuity::G1,
            _ => Continuity::C0,
        }
    }

    /// Moves the points as little as will meet the rules. If nothing will, it leaves them.
    fn meet(&mut self, surface: &SplineSurface, rules: Vec<Rule>, mut roles: Vec<Role>) {
        let mut constraints = Constraints::default();
        let sums = |bank: &Bank, direction: DVec2| combinations(bank, &self.patches[bank.place.patch], direction);
        for rule in &rules {
            for t in rule.link.samples(surface).chain([0.0, 1.0]) {
                let banks = rule.link.banks(surface, t);
                let [[first, first_inward], [second, second_inward]] =
                    banks.each_ref().map(|bank| sums(bank, bank.inward));
                let role = if t == 0.0 || t == 1.0 { Role::Corner } else { Role::Border };
                for &(point, _) in first.iter().chain(&second).filter(|(_, share)| share.abs() > 1e-12) {
                    roles[point as usize] = roles[point as usize].max(role);
                }
                constraints.add(&[(&first, 1.0), (&second, -1.0)]);
                if let Some([first_scale, second_scale]) = rule.scales {
                    let [_, tangent] = sums(&banks[0], banks[0].along);
                    constraints.add(&[
                        (&first_inward, first_scale.recip()),
                        (&second_inward, second_scale.recip()),
                        (&tangent, -rule.slant(t)),
                    ]);
                }
            }
        }
        let magnitude = self.points.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max);
        let precision = f64::from(magnitude) * 1e-6;
        let solve = |freest: Role| constraints.solve(&self.points, |point| roles[point] <= freest, precision);
        let Some(moves) = [Role::Inside, Role::Border, Role::Corner].into_iter().find_map(solve) else { return };
        for (point, step) in self.points.iter_mut().zip(moves).filter(|(_, step)| step.length() > precision / 16.0) {
            *point = (point.as_dvec3() + step).as_vec3();
        }
    }

    /// The rule of each link, with scales that are as near as can be to those that the surface has.
    fn rules(&self, surface: &SplineSurface, links: &[Link]) -> Vec<Rule> {
        let mut rules: Vec<Rule> =
            links.iter().map(|&link| Rule { link, scales: None, slants: [0.0; 2], is_gradual: false }).collect();
        let mut smooth: Vec<&mut Rule> =
            rules.iter_mut().filter(|rule| self.kept(&rule.link) != Continuity::C0).collect();
        let places = landmarks(surface, smooth.iter().map(|rule| &rule.link));
        set_slants(&mut smooth, &places, surface, |link| self.kept(link) == Continuity::G1);

        // Links that carry on from one another share a row of points, so their scales must agree.
        let mut chains = Sets::new(2 * smooth.len());
        let mut first_with_spokes = HashMap::new();
        for (index, places) in places.iter().enumerate() {
            for [first, second] in places.spokes.into_iter().filter(|[first, second]| first != second) {
                for (bank, spokes) in [(2 * index as u32, [first, second]), (2 * index as u32 + 1, [second, first])] {
                    chains.join(bank, *first_with_spokes.entry(spokes).or_insert(bank));
                }
            }
        }
        let chains = chains.into_names();
        let (mut measured, mut given) = (vec![f64::MIN_POSITIVE; chains.len()], vec![None; chains.len()]);
        for (rule, chains) in smooth.iter().zip(chains.chunks_exact(2)) {
            for banks in rule.link.samples(surface).map(|t| rule.link.banks(surface, t)) {
                for (bank, &chain) in banks.iter().zip(chains) {
                    measured[chain as usize] += bank.jet().first_along(bank.inward).length();
                    if rule.slants != [0.0; 2] {
                        given[chain as usize] = Some(1.0);
                    } else if self.kept(&rule.link) == Continuity::C1 {
                        given[chain as usize] = Some(bank.depth());
                    }
                }
            }
        }
        for (rule, chains) in smooth.iter_mut().zip(chains.chunks_exact(2)) {
            let [first, second] =
                [0, 1].map(|bank| given[chains[bank] as usize].unwrap_or(measured[chains[bank] as usize]));
            rule.scales = Some([first, second].map(|scale| (scale / first.midpoint(second)).max(1e-6)));
        }
        rules
    }
}

/// What a link must meet, beyond touching.
struct Rule {
    link: Link,
    /// What the two inward derivatives are divided by, if it must be smooth.
    scales: Option<[f64; 2]>,
    /// At each end, the multiple of the tangent away from that end to which they add up.
    slants: [f64; 2],
    /// Whether a slant must level out toward the other end, where four quads meet.
    is_gradual: bool,
}

impl Rule {
    fn slant(&self, t: f64) -> f64 {
        let power = if self.is_gradual { 2 } else { 1 };
        self.slants[0] * (1.0 - t).powi(power) - self.slants[1] * t.powi(power)
    }
}

/// Numbers for places round a link, which are equal where the places are.
struct Landmarks {
    corners: [u32; 2],
    middle: u32,
    /// At each corner, the middles of the two span sides that leave the link there.
    spokes: [[u32; 2]; 2],
}

fn landmarks<'a>(surface: &SplineSurface, links: impl Iterator<Item = &'a Link>) -> Vec<Landmarks> {
    let mut positions = Vec::new();
    let position = |bank: &Bank, st: DVec2| bank.grid.net(bank.place.span).position(st).as_vec3();
    for link in links {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|t| link.banks(surface, t));
        positions.extend([&start, &end, &middle].map(|[bank, _]| position(bank, bank.st)));
        for (bank, middle) in start.iter().zip(&middle).chain(end.iter().zip(&middle)) {
            let far_end = if bank.grid.is_triangle { middle.st } else { bank.st } + bank.inward;
            positions.push(position(bank, bank.st.midpoint(far_end)));
        }
    }
    let places = weld_points(&positions, surface.scale.coincidence() as f32).indices;
    let landmarks = |&[start, end, middle, a, b, c, d]: &[u32; 7]| Landmarks {
        corners: [start, end],
        middle,
        spokes: [[a, b], [c, d]],
    };
    places.as_chunks().0.iter().map(landmarks).collect()
}

/// Slants the links round each corner at which all the sides that meet must be smooth.
fn set_slants(
    rules: &mut [&mut Rule],
    places: &[Landmarks],
    surface: &SplineSurface,
    may_slant: impl Fn(&Link) -> bool,
) {
    let mut middles = HashMap::<u32, Vec<u32>>::new();
    let mut spokes = HashMap::<u32, Vec<u32>>::new();
    for places in places {
        for (corner, own_spokes) in places.corners.into_iter().zip(places.spokes) {
            middles.entry(corner).or_default().push(places.middle);
            spokes.entry(corner).or_default().extend(own_spokes);
        }
    }
    middles.retain(|corner, middles| {
        middles.sort_unstable();
        middles.len() > 2 && spokes[corner].iter().all(|spoke| middles.binary_search(spoke).is_ok())
    });
    for (rule, places) in rules.iter_mut().zip(places).filter(|(rule, _)| may_slant(&rule.link)) {
        // A triangle's inward direction already leans by half its side.
        let lean = rule.link.ends.iter().filter(|end| surface.grids[end.patch].is_triangle).count() as f64 / 2.0;
        let slant = |corner: u32| middles.get(&corner).map(|spokes| 2.0 * (TAU / spokes.len() as f64).cos() - lean);
        rule.slants = places.corners.map(|corner| slant(corner).filter(|slant| slant.abs() > 1e-9).unwrap_or(0.0));
        rule.is_gradual = lean == 0.0 && rule.slants.contains(&0.0);
    }
}
