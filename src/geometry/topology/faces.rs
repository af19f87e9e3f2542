use std::ops::Range;

use bevy::reflect::{Reflect, std_traits::ReflectDefault};

/// Polygons of any size, as one list of point indices. A place in that list is a *face corner*.
#[derive(Reflect, Clone, Debug, Default, PartialEq, Eq, Hash)]
#[reflect(Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
pub(crate) struct Faces {
    /// The point at each face corner. Faces wind counter-clockwise seen from outside.
    pub indices: Vec<u32>,
    /// Where each face's corners end.
    pub ends: Vec<u32>,
}

impl Faces {
    pub(crate) fn from_triangles(indices: Vec<u32>) -> Self {
        let ends = (1..=indices.len() as u32 / 3).map(|face| 3 * face).collect();
        Self { indices, ends }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub(crate) fn push(&mut self, points: impl IntoIterator<Item = u32>) {
        self.indices.extend(points);
        self.ends.push(self.indices.len() as u32);
    }

    /// The corners of a face, which index `indices` and every other list by face corner.
    #[inline]
    pub(crate) fn range(&self, face: usize) -> Range<usize> {
        let start = face.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        start as usize..self.ends[face] as usize
    }

    /// The corners of one or more faces in a row.
    pub(super) fn corners_of(&self, faces: &Range<usize>) -> Range<usize> {
        self.range(faces.start).start..self.range(faces.end - 1).end
    }

    pub(crate) fn ranges(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        (0..self.len()).map(|face| self.range(face))
    }

    /// The points of a face; none if `ends` is corrupt there.
    #[inline]
    pub(crate) fn get(&self, face: usize) -> &[u32] {
        self.indices.get(self.range(face)).unwrap_or_default()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|face| self.get(face))
    }

    /// The face of each face corner.
    pub(crate) fn corner_faces(&self) -> Vec<u32> {
        let mut faces = vec![0; self.indices.len()];
        for (face, corners) in self.ranges().enumerate() {
            faces[corners].fill(face as u32);
        }
        faces
    }

    /// The corner that follows each face corner in its face.
    pub(crate) fn next_corners(&self) -> Vec<u32> {
        let mut next: Vec<u32> = (1..=self.indices.len() as u32).collect();
        for corners in self.ranges() {
            next[corners.end - 1] = corners.start as u32;
        }
        next
    }

    pub(crate) fn triangle_count(&self) -> usize {
        self.indices.len().saturating_sub(2 * self.len())
    }
}

impl<F: AsRef<[u32]>> FromIterator<F> for Faces {
    fn from_iter<I: IntoIterator<Item = F>>(faces: I) -> Self {
        let mut all = Self::default();
        for face in faces {
            all.push(face.as_ref().iter().copied());
        }
        all
    }
}
