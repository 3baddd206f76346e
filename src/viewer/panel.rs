//! The controls.

use std::fmt::Display;

use egui::{Button, ComboBox, Grid, Key, Slider, TextEdit, Ui};

use super::keys::HELP;
use super::rig::Mode;
use super::session::Session;
use crate::filter::{Filter, Wrap};
use crate::pattern;
use crate::render::{Interpolation, LodMode, Method, Show};
use crate::scene::{Demo, SceneOptions, Texgen};

const WIDTH: f32 = 150.0;
const OWN: &str = "scene's own";

pub(super) struct Panel {
    pub is_open: bool,
    file_name: String,
    wants_focus: bool,
}

impl Panel {
    pub fn new() -> Self {
        Self { is_open: true, file_name: String::new(), wants_focus: false }
    }

    pub fn ask_for_file(&mut self) {
        (self.is_open, self.wants_focus) = (true, true);
    }

    pub fn show(&mut self, context: &egui::Context, session: &mut Session, magnifier: &mut bool) {
        if !self.is_open {
            return;
        }
        let window = egui::Window::new("Controls")
            .default_pos([10.0, 44.0])
            .default_width(WIDTH)
            .resizable(false);
        window.show(context, |ui| {
            ui.spacing_mut().slider_width = WIDTH - 52.0;
            egui::ScrollArea::vertical().max_height(context.content_rect().height() - 110.0).show(
                ui,
                |ui| {
                    Grid::new("controls").num_columns(2).show(ui, |ui| {
                        scene_rows(ui, session);
                        self.file_row(ui, session);
                        filter_rows(ui, session);
                        view_rows(ui, session);
                    });
                    ui.horizontal(|ui| {
                        ui.checkbox(&mut session.rig.paused, "pause");
                        ui.checkbox(&mut session.rig.drifting, "drift");
                        ui.checkbox(magnifier, "magnifier");
                    });
                    ui.collapsing("Keys", help);
                    ui.small(&session.engine.info().name);
                },
            );
        });
    }

    /// Wayland windows get no dropped files from winit, so a name can be typed too.
    fn file_row(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.label("open");
        let field = TextEdit::singleline(&mut self.file_name).hint_text("drop, or type");
        let field = ui.add(field.desired_width(WIDTH - 8.0));
        if std::mem::take(&mut self.wants_focus) {
            field.request_focus();
        }
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if entered && !self.file_name.trim().is_empty() {
            session.open(std::mem::take(&mut self.file_name).trim().as_ref());
        }
        ui.end_row();
    }
}

/// A labelled menu. Each choice comes with its text, and whether it can be taken.
fn menu<T>(
    ui: &mut Ui,
    label: &str,
    current: &str,
    choices: impl IntoIterator<Item = (T, String, bool)>,
) -> Option<T> {
    ui.label(label);
    let mut chosen = None;
    let menu = ComboBox::from_id_salt(label).width(WIDTH).height(600.0).truncate();
    menu.selected_text(current).show_ui(ui, |ui| {
        for (choice, text, is_usable) in choices {
            if ui.add_enabled(is_usable, Button::selectable(text == current, text)).clicked() {
                chosen = Some(choice);
            }
        }
    });
    ui.end_row();
    chosen
}

fn named<T: Copy + Display>(choices: &[T]) -> impl Iterator<Item = (T, String, bool)> {
    choices.iter().map(|choice| (*choice, choice.to_string(), true))
}

fn choose<T: Copy + Display>(ui: &mut Ui, label: &str, value: &mut T, choices: &[T]) {
    *value = menu(ui, label, &value.to_string(), named(choices)).unwrap_or(*value);
}

/// A menu whose first choice, `None`, leaves the matter to the scene.
fn own_or<T: Copy + Display>(
    ui: &mut Ui,
    label: &str,
    current: Option<impl Display>,
    choices: &[T],
) -> Option<Option<T>> {
    let others = named(choices).map(|(choice, text, is_usable)| (Some(choice), text, is_usable));
    let current = current.map_or(OWN.into(), |it| it.to_string());
    menu(ui, label, &current, [(None, OWN.into(), true)].into_iter().chain(others))
}

fn scene_rows(ui: &mut Ui, session: &mut Session) {
    let name = std::path::Path::new(session.stage.scene().name()).file_name().unwrap_or_default();
    if let Some(demo) = menu(ui, "scene", &name.to_string_lossy(), named(Demo::ALL)) {
        session.show_demo(demo);
    }
    let options = session.options.clone();
    match own_or(ui, "texture", options.texture.as_ref().map(|it| it.layout()), pattern::NAMES) {
        Some(Some(name)) => session.open(format!("builtin:{name}").as_ref()),
        Some(None) => session.set_options(SceneOptions { texture: None, ..options.clone() }),
        None => {}
    }
    if let Some(texgen) = own_or(ui, "texgen", options.texgen, Texgen::ALL) {
        session.set_options(SceneOptions { texgen, ..options });
    }
}

fn filter_rows(ui: &mut Ui, session: &mut Session) {
    let scene = session.stage.scene();
    for (side, label) in session.sides.iter_mut().zip(["left", "right"]) {
        let filters = Filter::ALL.iter().map(|it| (Some(it), it.to_string(), scene.supports(it)));
        let choices = filters.chain([(None, Method::TRUTH.name().into(), true)]);
        match menu(ui, label, side.method.name(), choices) {
            Some(Some(filter)) => side.choose(filter.clone()),
            Some(None) => side.method = Method::TRUTH,
            None => {}
        }
    }
    optional(ui, "anisotropy", &mut session.max_aniso, 16.0, |value| {
        Slider::new(value, 1.0..=64.0).logarithmic(true).fixed_decimals(0)
    });
    optional(ui, "bias", &mut session.lod_bias, 0.0, |value| {
        Slider::new(value, -4.0..=4.0).fixed_decimals(1)
    });
    if let Some(wrap) = own_or(ui, "wrap", session.render.wrap.map(|it| it[0]), Wrap::ALL) {
        session.render.wrap = wrap.map(|wrap| [wrap; 3]);
    }
}

/// A slider that counts only while its box is ticked. Moving it ticks the box.
fn optional(
    ui: &mut Ui,
    label: &str,
    setting: &mut Option<f32>,
    start: f32,
    slider: impl FnOnce(&mut f32) -> Slider<'_>,
) {
    let (mut is_set, mut value) = (setting.is_some(), setting.unwrap_or(start));
    ui.checkbox(&mut is_set, label).on_hover_text("Unticked, each filter keeps its own");
    is_set |= ui.add(slider(&mut value)).changed();
    *setting = is_set.then_some(value);
    ui.end_row();
}

fn view_rows(ui: &mut Ui, session: &mut Session) {
    choose(ui, "view", &mut session.render.show, Show::ALL);
    choose(ui, "interpolation", &mut session.render.interpolation, Interpolation::ALL);
    choose(ui, "lod mode", &mut session.render.lod_mode, LodMode::ALL);
    choose(ui, "camera", &mut session.rig.mode, Mode::ALL);
}

fn help(ui: &mut Ui) {
    Grid::new("keys").show(ui, |ui| {
        for (keys, effect) in HELP {
            ui.strong(*keys);
            ui.label(*effect);
            ui.end_row();
        }
    });
}
