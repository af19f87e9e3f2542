//! Point clouds: sampling, normals and reconstruction.
