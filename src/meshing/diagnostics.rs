use std::time::Duration;

use bevy::{
    diagnostic::{Diagnostic, DiagnosticPath, Diagnostics, RegisterDiagnostic},
    prelude::*,
};

use super::MeshStats;

/// Reports the cost of meshing through Bevy's diagnostics.
#[derive(Clone, Debug, Default)]
pub struct FreeformDiagnosticsPlugin;

impl FreeformDiagnosticsPlugin {
    /// The triangles of all shapes.
    pub const TRIANGLES: DiagnosticPath = DiagnosticPath::const_new("freeform/triangles");
    /// How many meshes were rebuilt in the frame.
    pub const REBUILT_MESHES: DiagnosticPath = DiagnosticPath::const_new("freeform/rebuilt_meshes");
    /// The milliseconds that the frame spent meshing, background builds aside.
    pub const REBUILD_TIME: DiagnosticPath = DiagnosticPath::const_new("freeform/rebuild_time");
    /// The bytes of moved vertices that the previous frame sent to the GPU in place of whole meshes.
    pub const PARTIAL_UPLOAD_BYTES: DiagnosticPath = DiagnosticPath::const_new("freeform/partial_upload_bytes");
}

impl Plugin for FreeformDiagnosticsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FrameTotals>()
            .register_diagnostic(Diagnostic::new(Self::TRIANGLES))
            .register_diagnostic(Diagnostic::new(Self::REBUILT_MESHES))
            .register_diagnostic(Diagnostic::new(Self::REBUILD_TIME).with_suffix("ms"))
            .register_diagnostic(Diagnostic::new(Self::PARTIAL_UPLOAD_BYTES).with_suffix("B"))
            .add_systems(Last, measure);
    }
}

/// The work since the last measurement.
#[derive(Resource, Default)]
pub(super) struct FrameTotals {
    pub rebuilt_meshes: u64,
    pub rebuild_time: Duration,
    pub partial_upload_bytes: u64,
}

fn measure(mut diagnostics: Diagnostics, mut totals: ResMut<FrameTotals>, meshes: Query<&MeshStats>) {
    use FreeformDiagnosticsPlugin as Paths;
    let totals = std::mem::take(&mut *totals);
    diagnostics.add_measurement(&Paths::TRIANGLES, || meshes.iter().map(|stats| stats.triangles as f64).sum());
    diagnostics.add_measurement(&Paths::REBUILT_MESHES, || totals.rebuilt_meshes as f64);
    diagnostics.add_measurement(&Paths::REBUILD_TIME, || totals.rebuild_time.as_secs_f64() * 1000.0);
    diagnostics.add_measurement(&Paths::PARTIAL_UPLOAD_BYTES, || totals.partial_upload_bytes as f64);
}
