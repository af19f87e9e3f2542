use crate::geometry::in_order;

/// The selected points, edges and faces of one shape, by the indices of its
/// [control points](crate::ControlPoints::control_points).
///
/// As in Blender, a selection of points takes in the edges and faces between them, and one of edges
/// the faces that they surround. A selection of faces holds just those, with their edges and points.
///
/// ```
/// # use bevy_freeform::*;
/// let ends = ShapeSelection::from_faces([[0, 1, 2, 3], [7, 6, 5, 4]]);
/// let side = [0, 4, 5, 1];
/// assert!(!ends.contains_face(&side));
/// assert!(ShapeSelection::from_points(ends.points().to_vec()).contains_face(&side));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShapeSelection {
    /// Sorted and without repeats, as the other lists are.
    points: Vec<usize>,
    /// `None` for all that lie between the points.
    edges: Option<Vec<[usize; 2]>>,
    /// `None` for all that the edges surround.
    faces: Option<Vec<Vec<usize>>>,
}

impl ShapeSelection {
    /// These points, and the edges and faces between them.
    pub fn from_points(points: impl IntoIterator<Item = usize>) -> Self {
        Self { points: in_order(points.into_iter().collect()), edges: None, faces: None }
    }

    /// These edges, each given by its two points, and the faces that they surround.
    pub fn from_edges(edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let edges = in_order(edges.into_iter().map(edge_key).collect());
        let ends = Self::from_points(edges.iter().flatten().copied());
        Self { edges: (!edges.is_empty()).then_some(edges), ..ends }
    }

    /// These faces, each given by its points in order round it.
    pub fn from_faces(faces: impl IntoIterator<Item: AsRef<[usize]>>) -> Self {
        let faces = faces.into_iter().map(|face| face_key(face.as_ref()));
        let faces = in_order(faces.filter(|face| !face.is_empty()).collect());
        let outlines = Self::from_edges(faces.iter().flat_map(|face| sides(face)));
        Self { faces: (!faces.is_empty()).then_some(faces), ..outlines }
    }

    /// The selected points, in order, with those of the selected edges and faces.
    pub fn points(&self) -> &[usize] {
        &self.points
    }

    /// Whether nothing is selected.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    /// Whether a point is selected.
    pub fn contains_point(&self, point: usize) -> bool {
        self.points.binary_search(&point).is_ok()
    }

    /// Whether the edge between two points is selected.
    pub fn contains_edge(&self, edge: [usize; 2]) -> bool {
        match &self.edges {
            Some(edges) => edges.binary_search(&edge_key(edge)).is_ok(),
            None => edge.iter().all(|&point| self.contains_point(point)),
        }
    }

    /// Whether the face with these points is selected, wherever they start and whichever way they run.
    pub fn contains_face(&self, face: &[usize]) -> bool {
        let is_surrounded = !face.is_empty() && sides(face).all(|side| self.contains_edge(side));
        is_surrounded && self.faces.as_ref().is_none_or(|faces| faces.binary_search(&face_key(face)).is_ok())
    }

    /// Whether edges or faces were chosen, rather than points.
    pub(crate) fn has_chosen_edges(&self) -> bool {
        self.edges.is_some()
    }
}

#[cfg(feature = "editor")]
impl ShapeSelection {
    pub(crate) const EMPTY: &Self = &Self { points: Vec::new(), edges: None, faces: None };

    /// All of them together. Faces that are mixed with edges count as edges, and either with points as points.
    pub(crate) fn union(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<Self> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        if parts.iter().all(|part| part.faces.is_some()) {
            Self::from_faces(parts.into_iter().flat_map(|part| part.faces).flatten())
        } else if parts.iter().all(|part| part.edges.is_some()) {
            Self::from_edges(parts.into_iter().flat_map(|part| part.edges).flatten())
        } else {
            Self::from_points(parts.into_iter().flat_map(|part| part.points))
        }
    }

    /// What is left once `removed` is deselected. Faces and edges that stay keep their points.
    pub(crate) fn without(&self, removed: &Self, cage: &super::Cage) -> Self {
        if !removed.points.iter().any(|&point| self.contains_point(point)) {
            return self.clone();
        }
        let faces = cage.faces.iter().filter(|face| self.contains_face(face) && !removed.contains_face(face));
        let edges = cage.edges.iter().filter(|&&edge| self.contains_edge(edge) && !removed.contains_edge(edge));
        let kept = match removed {
            Self { faces: Some(_), .. } => Self::from_faces(faces),
            Self { edges: Some(_), .. } => Self::from_edges(edges.copied()),
            _ => Self::default(),
        };
        let is_loose = |&point: &usize| !removed.contains_point(point) && !kept.contains_point(point);
        Self::union([Self::from_points(self.points.iter().copied().filter(is_loose)), kept])
    }

    /// The same selection of other points, unless one of them has no counterpart.
    pub(crate) fn mapped(&self, counterpart: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        let all = |points: &[usize]| points.iter().map(|&point| counterpart(point)).collect::<Option<Vec<_>>>();
        Some(match self {
            Self { faces: Some(faces), .. } => {
                Self::from_faces(faces.iter().map(|face| all(face)).collect::<Option<Vec<_>>>()?)
            }
            Self { edges: Some(edges), .. } => Self::from_edges(all(edges.as_flattened())?.as_chunks().0.to_vec()),
            _ => Self::from_points(all(&self.points)?),
        })
    }

    pub(crate) fn memory_size(&self) -> usize {
        let faces = self.faces.iter().flatten().map(|face| size_of::<Vec<usize>>() + size_of_val(&face[..]));
        size_of_val(self.points()) + size_of_val(self.edges.as_deref().unwrap_or_default()) + faces.sum::<usize>()
    }
}

fn sides(face: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&start, &end)| [start, end])
}

fn edge_key([start, end]: [usize; 2]) -> [usize; 2] {
    [start.min(end), start.max(end)]
}

/// The points from the least one on, in the direction that sorts first.
fn face_key(face: &[usize]) -> Vec<usize> {
    let from_least = |mut points: Vec<usize>| {
        let least = (0..points.len()).min_by_key(|&corner| points[corner]).unwrap_or(0);
        points.rotate_left(least);
        points
    };
    from_least(face.to_vec()).min(from_least(face.iter().rev().copied().collect()))
}
