use super::{Crease, Faces, Lists, NONE};

/// The same pair for both directions of an edge.
pub(crate) fn edge_key([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// The edges of valid faces, found in linear time. A face corner stands for the side that leaves it.
#[derive(Clone, Debug)]
pub(crate) struct Edges {
    /// The points of each edge, the lower first. Sorted.
    pub points: Vec<[u32; 2]>,
    /// The edge of each face corner.
    pub of_corner: Vec<u32>,
    /// The face corners along each edge.
    pub corners: Lists,
}

impl Edges {
    /// `next` is [`Faces::next_corners`].
    pub(crate) fn new(point_count: usize, faces: &Faces, next: &[u32]) -> Self {
        let key = |corner: usize| edge_key([faces.indices[corner], faces.indices[next[corner] as usize]]);
        let (lower, higher): (Vec<u32>, Vec<u32>) = (0..next.len()).map(|corner| key(corner).into()).unzip();
        // Two stable counting sorts order the sides by both points, whatever the valences.
        let by_higher: Vec<u32> = Lists::group(point_count, &higher).iter().flatten().copied().collect();
        let lower: Vec<u32> = by_higher.iter().map(|&corner| lower[corner as usize]).collect();
        let mut points = Vec::with_capacity(next.len() / 2);
        let mut of_corner = vec![NONE; next.len()];
        for (low, places) in Lists::group(point_count, &lower).iter().enumerate() {
            for &place in places {
                let corner = by_higher[place as usize] as usize;
                let edge = [low as u32, higher[corner]];
                if points.last() != Some(&edge) {
                    points.push(edge);
                }
                of_corner[corner] = points.len() as u32 - 1;
            }
        }
        Self { corners: Lists::group(points.len(), &of_corner), points, of_corner }
    }

    pub(crate) fn find(&self, edge: [u32; 2]) -> Option<usize> {
        self.points.binary_search(&edge_key(edge)).ok()
    }

    /// For each face corner, the one that runs the other way along an edge of just those two.
    pub(crate) fn twins(&self, faces: &Faces) -> Vec<u32> {
        let mut twins = vec![NONE; self.of_corner.len()];
        for corners in self.corners.iter() {
            if let &[a, b] = corners
                && faces.indices[a as usize] != faces.indices[b as usize]
            {
                twins[a as usize] = b;
                twins[b as usize] = a;
            }
        }
        twins
    }

    /// The sharpness of each edge.
    pub(crate) fn sharpness(&self, creases: &[Crease]) -> Vec<f32> {
        let mut sharpness = vec![0.0; self.points.len()];
        for crease in creases {
            if let Some(edge) = self.find(crease.edge) {
                sharpness[edge] = crease.sharpness;
            }
        }
        sharpness
    }
}
