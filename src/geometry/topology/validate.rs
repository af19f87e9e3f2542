use bevy::math::Vec3;

use super::{Faces, Shading, Topology};
use crate::geometry::{
    Limits, ShapeError, require_all_finite, require_finite, require_index, require_indices, require_none_or,
    require_not_negative,
};

/// Checks that every number is usable and every index and length fits. No faces at all is fine.
pub(crate) fn validate(points: &[Vec3], topology: &Topology, limits: &Limits) -> Result<(), ShapeError> {
    let Topology { faces, uvs, uv_indices, colors, normals, .. } = topology;
    limits.check_points("points", points.len() as u64)?;
    limits.check_points("faces", faces.len() as u64)?;
    require_finite("point", points)?;
    validate_faces(faces, points.len())?;

    require_none_or("UV indices", faces.indices.len(), uv_indices.len())?;
    require_indices("UV", uv_indices, uvs.len())?;
    require_all_finite("UV", uvs.iter().map(|uv| uv.is_finite()))?;
    require_none_or("colours", points.len(), colors.len())?;
    require_all_finite("colour", colors.iter().map(|color| color.is_finite()))?;
    require_none_or("normal indices", faces.indices.len(), normals.indices.len())?;
    require_indices("normal", &normals.indices, normals.values.len())?;
    require_finite("normal", &normals.values)?;

    for (index, crease) in topology.creases.iter().enumerate() {
        require_indices("creased point", &crease.edge, points.len())?;
        require_not_negative(crease.sharpness, || format!("the sharpness of crease {index}"))?;
    }
    for (index, corner) in topology.corners.iter().enumerate() {
        require_index("corner point", corner.point, points.len())?;
        require_not_negative(corner.sharpness, || format!("the sharpness of corner {index}"))?;
    }
    require_indices("hole face", &topology.holes, faces.len())?;
    match topology.shading {
        Shading::Smooth { angle } => require_not_negative(angle, || "the smoothing angle".into()),
        Shading::Flat | Shading::Given => Ok(()),
    }
}

/// The part of [`validate`] that concerns the faces alone.
pub(crate) fn validate_faces(faces: &Faces, point_count: usize) -> Result<(), ShapeError> {
    if let Some((face, corners)) = faces.ranges().enumerate().find(|(_, corners)| corners.len() < 3) {
        let what = format!("the number of corners of face {face}").into();
        return Err(ShapeError::BadValue { what, value: corners.len() as f64, expected: "at least 3" });
    }
    let expected = faces.ends.last().map_or(0, |&end| end as usize);
    if expected != faces.indices.len() {
        return Err(ShapeError::WrongCount { what: "face corners", expected, found: faces.indices.len() });
    }
    require_indices("point", &faces.indices, point_count)
}
