//! The keyboard.

use egui::{InputState, Key};
use glam::Vec3;

use super::camera_rig::CameraMode;
use super::filter_list;
use super::session::Session;
use crate::filter::Sampler;
use crate::render::Show;
use crate::scene::Demo;

/// What the keys and the panel switch, apart from the session.
#[derive(Default)]
pub(super) struct Switches {
    pub magnifier: bool,
    pub hides_panel: bool,
    pub wants_file: bool,
    pub wants_screenshot: bool,
    pub wants_to_quit: bool,
}

/// As the panel lists them.
pub(super) const HELP: &[(&str, &str)] = &[
    ("drag", "turn; on the line, move the split"),
    ("right drag", "slide"),
    ("wheel", "come closer"),
    ("click", "a pixel's footprint and taps"),
    ("W A S D Q E", "fly; Shift is faster"),
    ("1 to 8", "scene; 8 is the texture alone"),
    ("[  ]", "filter on the right"),
    ("X", "swap the sides"),
    ("V", "view"),
    ("C", "camera"),
    ("R", "camera back to the start"),
    ("Space", "pause"),
    ("T", "drift"),
    ("M", "magnifier"),
    ("O", "open a file by its name"),
    ("P, F12", "screenshot"),
    ("H", "hide the panel"),
    ("Esc", "close the footprint, or quit"),
];

const SCENE_KEYS: [Key; 8] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8];
const FLIGHT_KEYS: [(Key, Vec3); 6] = [
    (Key::W, Vec3::NEG_Z),
    (Key::S, Vec3::Z),
    (Key::A, Vec3::NEG_X),
    (Key::D, Vec3::X),
    (Key::Q, Vec3::NEG_Y),
    (Key::E, Vec3::Y),
];

pub(super) fn handle(input: &InputState, session: &mut Session, switches: &mut Switches) {
    for event in &input.events {
        if let egui::Event::Key { key, pressed: true, repeat: false, .. } = event {
            press(*key, session, switches);
        }
    }
    let held = FLIGHT_KEYS.iter().filter(|(key, _)| input.key_down(*key));
    let direction: Vec3 = held.map(|(_, direction)| direction).sum();
    if direction != Vec3::ZERO {
        let speed = if input.modifiers.shift { 2.0 } else { 0.5 };
        session.rig.mode = CameraMode::Fly;
        session.rig.slide(direction * speed * input.unstable_dt.min(0.25));
    }
}

fn press(key: Key, session: &mut Session, switches: &mut Switches) {
    match key {
        Key::Space => session.rig.paused ^= true,
        Key::T => session.rig.drifting ^= true,
        Key::C => session.rig.mode = after(CameraMode::ALL, Some(&session.rig.mode)),
        Key::R => session.rig.restart(session.stage.scene().path),
        Key::V => session.render.show = after(Show::ALL, Some(&session.render.show)),
        Key::X => session.sides.swap(0, 1),
        Key::OpenBracket | Key::CloseBracket => {
            let listed = filter_list::groups().into_iter().flat_map(|(_, filters)| filters);
            let mut usable: Vec<_> =
                listed.filter(|it| session.stage.scene().supports(it)).collect();
            if key == Key::OpenBracket {
                usable.reverse();
            }
            let choice = &mut session.sides[1].choice;
            let current = choice.on(&session.stage);
            choice.set_filter(after(&usable, current.sampler().map(Sampler::get_filter)));
        }
        Key::M => switches.magnifier ^= true,
        Key::H => switches.hides_panel ^= true,
        Key::O => switches.wants_file = true,
        Key::P | Key::F12 => switches.wants_screenshot = true,
        Key::Escape => switches.wants_to_quit = session.picked.take().is_none(),
        _ => {
            if let Some((_, demo)) = SCENE_KEYS.iter().zip(Demo::ALL).find(|(it, _)| **it == key) {
                session.show_demo(*demo);
            }
        }
    }
}

/// The choice that follows `current`, in a ring.
fn after<T: PartialEq + Clone>(choices: &[T], current: Option<&T>) -> T {
    let next = choices.iter().position(|it| Some(it) == current).map_or(0, |index| index + 1);
    choices[next % choices.len()].clone()
}
