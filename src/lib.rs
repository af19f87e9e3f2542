//! Curves and surfaces for Bevy: components that are meshed when they change, and edited in the
//! running game.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use bevy_freeform::*;
//!
//! fn main() {
//!     App::new().add_plugins((DefaultPlugins, FreeformPlugin)).add_systems(Startup, spawn).run();
//! }
//!
//! fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
//!     let clay = MeshMaterial3d(assets.add(StandardMaterial::default()));
//!     let points = [vec3(0.0, 0.0, 0.0), vec3(40.0, 3.0, 0.0), vec3(20.0, 0.0, 30.0)];
//!     let track = commands.spawn((Spline::catmull_rom(points).closed(), Sweep::road(6.0), clay.clone())).id();
//!     commands.spawn((Camera3d::default(), FollowPath::new(track).with_speed(12.0).with_offset(Vec3::Y)));
//!     commands.spawn((ControlMesh::cube(4.0), Subdivision::catmull_clark(3), clay));
//! }
//! ```
//!
//! # Shapes
//!
//! An entity holds one shape. Other components beside it say how it is drawn.
//!
//! | Shape | Alone | Beside it | To query it |
//! |---|---|---|---|
//! | [`Spline`] | A line | [`Sweep`], [`Lathe`], [`Extrude`], [`Fill`], [`Stroke2d`], [`Fill2d`] | [`SplineCurve`], [`SplineFrames`] |
//! | [`PatchSurface`] | A surface | | [`SplineSurface`] |
//! | [`ControlMesh`] | Its faces | [`Subdivision`] | [`HalfEdgeMesh`] |
//! | [`ImplicitSurface`] | A surface | | Its own methods |
//! | [`PointCloud`] | Points | [`Reconstruction`] | Its own methods |
//!
//! [`Tessellation`], [`Tangents`], [`Simplify`] and [`Remesh`] go beside any of them.
//!
//! Constructors check nothing. A query or an edit that meets bad data returns a [`ShapeError`], and
//! changes nothing. Positions are in the shape's own space, and angles in radians.
//!
//! A change that is made before [`FreeformSystems::Mesh`] is drawn in the same frame, unless the
//! build is long and goes to the background ([`MeshPending`]). Bad data never panics: the entity gets
//! a [`ShapeError`] and keeps its last good mesh.
//!
//! # Tasks
//!
//! | To | See |
//! |---|---|
//! | Move, scatter or bend things along a spline | [`FollowPath`], [`Scatter`], [`Bend`] |
//! | Load, save and export | [`ShapeFile`], [`ShapeDocument`], [`MeshExport`] |
//! | Smooth a glTF model | [`ControlMesh::from_mesh`] |
//! | Keep a collider in step | [`MeshRebuilt`] |
//! | Edit in the game | `FreeformEditorPlugin`, `Editable`, `EditorCommand` |
//! | Add a shape of your own | [`CustomShape`], [`ControlPoints`] |
//! | Bound or measure the work | [`FreeformSettings`], [`MeshStats`], [`FreeformDiagnosticsPlugin`] |
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `editor` | yes | Picking and editing in the scene, without egui |
//! | `inspector` | yes | The editor's `bevy_egui` windows |
//! | `partial_upload` | yes | Sends only moved vertices to the GPU |
//! | `svg`, `text` | | SVG drawings and lettering as splines |
//! | `gltf` | | Export as binary glTF |
//! | `cli` | | The `freeform` command |
//!
//! With none of them there is no renderer, window or egui among the dependencies.

#[cfg(feature = "editor")]
mod editor;
mod formats;
mod geometry;
#[cfg(feature = "inspector")]
mod inspector;
mod meshing;
mod paths;
mod plugin;
mod shapes;

#[cfg(feature = "editor")]
pub use editor::{
    ComponentEdit, DrawStyle, EditFinished, EditHistory, EditRefused, Editable, EditableShapeApp, EditorAction,
    EditorCommand, EditorKeys, EditorOverlays, EditorSelection, EditorSettings, EditorSystems, EditorTool, SelectMode,
    SelectionChanged, ShapeAdded, ShapePreset, Shortcut, SnapTarget, editor_wants_pointer,
};
#[cfg(all(feature = "editor", not(target_arch = "wasm32")))]
pub use editor::{EditorFile, FileCommand, FileOpened, FileQuestion};
#[cfg(feature = "text")]
pub use formats::Lettering;
pub use formats::{FileError, FileWarning, MeshExport, MeshingSettings, NamedShape, Shape, ShapeDocument, ShapeFile};
pub use geometry::{
    Continuity, HandleMode, Limits, ShapeError,
    curve::{Basis, CurveByDistance, CurvePoint, FillRule, FrameMode, KnotSpacing, SplineCurve, SplineKind},
    implicit::{Blob, ImplicitFunction, ImplicitNode, ImplicitSolid, SolidForm},
    patch::{Patch, PatchBasis, PatchBorder, PatchKind, PatchPoint, PatchSide, SplineSurface, TrimLoop, UvLayout},
    subdivision::SubdivisionScheme,
    sweep::{BendFit, SplineFrame, SplineFrames},
    topology::{
        BoundaryRule, CreaseDecay, EdgeId, FaceId, HalfEdgeId, HalfEdgeMesh, Shading, TopologyReport, UvRule, VertexId,
        Wing, WingedEdge,
    },
};
#[cfg(feature = "inspector")]
pub use inspector::InspectorSettings;
pub use meshing::{
    CustomShape, CustomShapeApp, FreeformDiagnosticsPlugin, FreeformSettings, FreeformSystems, MeshPending,
    MeshRebuilt, MeshStats, SourceMesh,
};
pub use paths::{
    Bend, FollowPath, PathEndReached, PathFacing, PathMarkerReached, PathPace, PathRepeat, Scatter, ScatterSpacing,
    ScatteredCopy,
};
#[cfg(feature = "editor")]
pub use plugin::FreeformEditorPlugin;
pub use plugin::FreeformPlugin;
pub use shapes::{
    Cage, ControlPoints, Operation, Property, ShapeSelection, Smoothness, Tangents, Tessellation,
    control_mesh::ControlMesh,
    curve_styles::{Extrude, Fill, Fill2d, Lathe, Stroke2d, StrokeCap, StrokeJoin, Sweep, SweepProfile},
    implicit_surface::{ImplicitPoint, ImplicitSurface},
    patch_surface::PatchSurface,
    point_cloud::{PointCloud, Reconstruction},
    processing::{Remesh, Simplify},
    spline::Spline,
    subdivision::Subdivision,
};

/// Compiles the programs in the README and the guide.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/guide.md")]
struct Manual;
