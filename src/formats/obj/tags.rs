//! OpenSubdiv's tags: `t NAME INTS/FLOATS/STRINGS values…`, whose indices count from 0 across the file.

use std::io::{self, Write};

use bevy::platform::collections::HashMap;

use crate::{
    formats::{
        FileError, Warnings,
        words::{Quoted, Words, number},
    },
    geometry::topology::{BoundaryRule, Corner, Crease, CreaseDecay, Shading, Topology, UvRule},
};

/// By their numbers in `facevaryinginterpolateboundary`.
const UV_RULES: [UvRule; 6] = [
    UvRule::Smooth,
    UvRule::KeepCorners,
    UvRule::KeepJunctions,
    UvRule::KeepConcaveCorners,
    UvRule::KeepBoundaries,
    UvRule::Linear,
];

/// Creases, corners and holes each come with their line; their indices are not checked yet.
#[derive(Default)]
pub(super) struct Tags {
    pub creases: Vec<(usize, Crease)>,
    pub corners: Vec<(usize, Corner)>,
    pub holes: Vec<(usize, u32)>,
    /// The last of each rule in the file.
    file_rules: Rules,
    /// The last of each rule within an object.
    object_rules: HashMap<usize, Rules>,
}

#[derive(Clone, Copy, Default)]
struct Rules {
    boundary: Option<BoundaryRule>,
    decay: Option<CreaseDecay>,
    uv: Option<UvRule>,
    smoothing_angle: Option<f32>,
}

impl Rules {
    fn or(self, other: Self) -> Self {
        Self {
            boundary: self.boundary.or(other.boundary),
            decay: self.decay.or(other.decay),
            uv: self.uv.or(other.uv),
            smoothing_angle: self.smoothing_angle.or(other.smoothing_angle),
        }
    }
}

struct Values<'a> {
    indices: Vec<u32>,
    numbers: Vec<f32>,
    words: Vec<&'a str>,
}

impl Tags {
    pub(super) fn read(&mut self, words: &mut Words, object: usize, warnings: &mut Warnings) -> Result<(), FileError> {
        let name = words.next().unwrap_or_default();
        let line = words.line();
        let mut values =
            || Values::read(words).map_err(|cause| FileError::at(line, format_args!("`t {name}`: {cause}")));
        let unfit = |needs: &str| FileError::at(line, format_args!("`t {name}` needs {needs}"));
        let mut rules = Rules::default();
        match name {
            "crease" => {
                let creases = values()?.creases().ok_or_else(|| unfit("pairs of vertices and a sharpness"))?;
                self.creases.extend(creases.into_iter().map(|crease| (line, crease)));
            }
            "corner" => {
                let values = values()?;
                let sharpness =
                    values.sharpness(values.indices.len()).ok_or_else(|| unfit("vertices and a sharpness"))?;
                let corners = values.indices.iter().zip(sharpness);
                self.corners.extend(corners.map(|(&point, sharpness)| (line, Corner { point, sharpness })));
            }
            "hole" => self.holes.extend(values()?.indices.into_iter().map(|face| (line, face))),
            "creasemethod" => match values()?.words[..] {
                ["normal"] => rules.decay = Some(CreaseDecay::Uniform),
                ["chaikin"] => rules.decay = Some(CreaseDecay::Chaikin),
                _ => return Err(unfit("`normal` or `chaikin`")),
            },
            "interpolateboundary" => match values()?.indices[..] {
                [0] => {
                    warnings.add(line, "`t interpolateboundary` 0 is skipped: faces on the boundary are always drawn")
                }
                [1] => rules.boundary = Some(BoundaryRule::KeepCorners),
                [2] => rules.boundary = Some(BoundaryRule::RoundCorners),
                _ => return Err(unfit("1 or 2")),
            },
            "facevaryinginterpolateboundary" => match values()?.indices[..] {
                [rule @ 0..=5] => rules.uv = Some(UV_RULES[rule as usize]),
                _ => return Err(unfit("a rule from 0 to 5")),
            },
            "smoothingangle" => {
                rules.smoothing_angle = Some(*values()?.numbers.first().ok_or_else(|| unfit("an angle"))?)
            }
            _ => warnings.add(line, format_args!("the tag {} is skipped", Quoted(name))),
        }
        self.file_rules = rules.or(self.file_rules);
        let object_rules = self.object_rules.entry(object).or_default();
        *object_rules = rules.or(*object_rules);
        Ok(())
    }

    /// Sets the rules that an object states, or else those of the file.
    pub(super) fn apply_rules(&self, object: usize, topology: &mut Topology) {
        let own = self.object_rules.get(&object).copied().unwrap_or_default();
        let rules = own.or(self.file_rules);
        topology.boundary_rule = rules.boundary.unwrap_or_default();
        topology.crease_decay = rules.decay.unwrap_or_default();
        topology.uv_rule = rules.uv.unwrap_or_default();
        if let Some(angle) = own.smoothing_angle {
            topology.shading = Shading::Smooth { angle };
        }
    }
}

impl<'a> Values<'a> {
    fn read(words: &mut Words<'a>) -> Result<Self, String> {
        let counts = words.next().unwrap_or_default();
        let parsed: Option<Vec<usize>> = counts.split('/').map(|count| count.parse().ok()).collect();
        let (indices, numbers, strings) = match parsed.as_deref() {
            Some(&[indices, numbers]) => (indices, numbers, 0),
            Some(&[indices, numbers, strings]) => (indices, numbers, strings),
            _ => return Err(format!("{} is not three counts such as 2/1/0", Quoted(counts))),
        };
        let mut values: Vec<&str> = words.collect();
        if indices.saturating_add(numbers).saturating_add(strings) != values.len() {
            return Err(format!("the counts {} do not add up to its {} values", Quoted(counts), values.len()));
        }
        let not_negative = |word: &&str| match number(word)? {
            value @ 0.0_f32.. => Ok(value),
            value => Err(format!("{value} is negative")),
        };
        let index = |word: &&str| word.parse().map_err(|_| format!("{} is not an index from 0 up", Quoted(word)));
        Ok(Self {
            indices: values[..indices].iter().map(index).collect::<Result<_, _>>()?,
            numbers: values[indices..][..numbers].iter().map(not_negative).collect::<Result<_, _>>()?,
            words: values.split_off(indices + numbers),
        })
    }

    /// One sharpness for each of `count` items, from one for each or one for all.
    fn sharpness(&self, count: usize) -> Option<impl Iterator<Item = f32>> {
        (count > 0 && [1, count].contains(&self.numbers.len())).then(|| self.numbers.iter().copied().cycle())
    }

    /// OpenSubdiv lists pairs of vertices, and RenderMan a chain.
    fn creases(&self) -> Option<Vec<Crease>> {
        let count = self.indices.len();
        let is_chain = !count.is_multiple_of(2) || self.numbers.len() > count / 2;
        let edges = self.indices.windows(2).step_by(if is_chain { 1 } else { 2 });
        let sharpness = self.sharpness(edges.len())?;
        Some(edges.zip(sharpness).map(|(edge, sharpness)| Crease { edge: [edge[0], edge[1]], sharpness }).collect())
    }
}

/// Writes the tags of a cage whose points and faces start at these indices in the file.
pub(super) fn write(
    topology: &Topology,
    first_point: usize,
    first_face: usize,
    output: &mut dyn Write,
) -> io::Result<()> {
    for Crease { edge, sharpness } in &topology.creases {
        let [a, b] = edge.map(|point| first_point + point as usize);
        writeln!(output, "t crease 2/1/0 {a} {b} {}", sharpness.min(f32::MAX))?;
    }
    for Corner { point, sharpness } in &topology.corners {
        writeln!(output, "t corner 1/1/0 {} {}", first_point + *point as usize, sharpness.min(f32::MAX))?;
    }
    for &face in &topology.holes {
        writeln!(output, "t hole 1/0/0 {}", first_face + face as usize)?;
    }
    if let Shading::Smooth { angle } = topology.shading
        && topology.shading != Shading::SMOOTH
    {
        writeln!(output, "t smoothingangle 0/1/0 {}", angle.min(f32::MAX))?;
    }
    Ok(())
}

pub(super) fn has_default_rules(topology: &Topology) -> bool {
    (topology.boundary_rule, topology.crease_decay, topology.uv_rule) == Default::default()
}

pub(super) fn write_rules(topology: &Topology, output: &mut dyn Write) -> io::Result<()> {
    let boundary = if topology.boundary_rule == BoundaryRule::KeepCorners { 1 } else { 2 };
    let decay = if topology.crease_decay == CreaseDecay::Chaikin { "chaikin" } else { "normal" };
    let uv = UV_RULES.iter().position(|&rule| rule == topology.uv_rule).unwrap_or_default();
    writeln!(output, "t interpolateboundary 1/0/0 {boundary}")?;
    writeln!(output, "t creasemethod 0/0/1 {decay}")?;
    writeln!(output, "t facevaryinginterpolateboundary 1/0/0 {uv}")
}
