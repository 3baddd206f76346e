//! The camera, as the clock and the user move it.

use glam::{Quat, Vec2, Vec3};

use crate::names::named_enum;
use crate::scene::camera::{Camera, CameraPath};

const SECONDS_PER_LOOP: f32 = 24.0;
/// The drift circles at under two pixels a second: slow enough that only shimmer catches the eye.
const DRIFT_RADIUS: f32 = 6.0;
const DRIFT_RADIANS_PER_SECOND: f32 = 0.3;
const RADIANS_PER_POINT: f32 = 0.005;
/// Short of straight up, where an upright camera has no right-hand side.
const MAX_PITCH: f32 = 1.55;

named_enum! {
    pub(super) enum CameraMode: "camera" {
        Path = "path",
        Orbit = "orbit",
        Fly = "fly",
    }
}

pub(super) struct CameraRig {
    pub mode: CameraMode,
    pub paused: bool,
    /// Holds the path still, and slides the picture by parts of a pixel.
    pub drifting: bool,
    path: CameraPath,
    start_time: f32,
    time: f32,
    drift_angle: f32,
    camera: Camera,
}

impl CameraRig {
    pub fn new(path: CameraPath, time: f32) -> Self {
        let (mode, camera) = (CameraMode::Path, path.at(time));
        Self {
            mode,
            paused: false,
            drifting: false,
            path,
            start_time: time,
            time,
            drift_angle: 0.0,
            camera,
        }
    }

    /// Goes back to the start of a path, still paused or drifting.
    pub fn restart(&mut self, path: CameraPath) {
        *self = Self {
            paused: self.paused,
            drifting: self.drifting,
            ..Self::new(path, self.start_time)
        };
    }

    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// In pixels.
    pub fn shift(&self) -> Vec2 {
        (Vec2::from_angle(self.drift_angle) - Vec2::X) * DRIFT_RADIUS
    }

    pub fn advance(&mut self, seconds: f32) {
        match (self.paused, self.drifting, self.mode) {
            (false, true, _) => self.drift_angle += seconds * DRIFT_RADIANS_PER_SECOND,
            (false, false, CameraMode::Path) => {
                self.time = (self.time + seconds / SECONDS_PER_LOOP).fract()
            }
            _ => {}
        }
        if self.mode == CameraMode::Path {
            self.camera = self.path.at(self.time);
        }
    }

    /// A drag, in points: around the target, or in flight around the eye.
    pub fn turn(&mut self, drag: Vec2) {
        let Camera { eye, target, .. } = self.camera;
        let pitch = (target - eye).normalize_or(Vec3::NEG_Z).y.asin();
        let rise = (pitch - drag.y * RADIANS_PER_POINT).clamp(-MAX_PITCH, MAX_PITCH) - pitch;
        let turn = Quat::from_rotation_y(-drag.x * RADIANS_PER_POINT)
            * Quat::from_axis_angle(self.camera.axes().x_axis, rise);
        match self.take_over() {
            CameraMode::Fly => self.camera.target = eye + turn * (target - eye),
            _ => self.camera.eye = target - turn * (target - eye),
        }
    }

    /// Moves eye and target right, up and back, in units of the distance between them.
    pub fn slide(&mut self, by: Vec3) {
        self.take_over();
        let step = self.camera.axes() * by * self.camera.eye.distance(self.camera.target);
        self.camera.eye += step;
        self.camera.target += step;
    }

    /// A turn of the wheel, in points: towards the target, or in flight straight on.
    pub fn approach(&mut self, scroll: f32) {
        let Camera { eye, target, near, .. } = self.camera;
        if self.take_over() == CameraMode::Fly {
            return self.slide(Vec3::NEG_Z * scroll * 0.002);
        }
        let offset = (eye - target) * (-scroll * 0.002).exp();
        self.camera.eye = target + offset.clamp_length(2.0 * near, 1e4);
    }

    /// Any move by hand leaves the path.
    fn take_over(&mut self) -> CameraMode {
        if self.mode == CameraMode::Path {
            self.mode = CameraMode::Orbit;
        }
        self.mode
    }
}

#[cfg(test)]
mod tests {
    use glam::vec2;

    use super::*;
    use crate::scene::camera::Motion;

    fn rig() -> CameraRig {
        CameraRig::new(
            CameraPath { start: Camera::new(Vec3::Z, Vec3::ZERO, 40.0), motion: Motion::Orbit },
            0.0,
        )
    }

    #[test]
    fn an_orbit_keeps_its_target_and_stops_short_of_the_pole() {
        let mut rig = rig();
        rig.turn(vec2(0.0, 1e4));
        let Camera { eye, target, .. } = rig.camera();
        assert_eq!((rig.mode, target), (CameraMode::Orbit, Vec3::ZERO));
        assert!((eye.length() - 1.0).abs() < 1e-5 && eye.y > 0.99 && eye.z > 0.0, "{eye}");
    }

    #[test]
    fn a_flight_turns_on_the_spot_and_moves_where_it_looks() {
        let mut rig = CameraRig { mode: CameraMode::Fly, ..rig() };
        rig.turn(vec2(std::f32::consts::FRAC_PI_2 / RADIANS_PER_POINT, 0.0));
        rig.slide(Vec3::NEG_Z);
        assert!(rig.camera().eye.abs_diff_eq(Vec3::Z + Vec3::X, 1e-5));
    }

    #[test]
    fn drift_holds_the_camera_and_pause_holds_the_drift() {
        let mut rig = CameraRig { drifting: true, ..rig() };
        rig.advance(0.1);
        let shift = rig.shift();
        assert!(rig.camera().eye == Vec3::Z && (0.1..0.2).contains(&shift.length()));
        rig.paused = true;
        rig.advance(1.0);
        assert_eq!(rig.shift(), shift);
    }
}
