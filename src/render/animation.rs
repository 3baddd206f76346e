//! Frames as one animated file, or as numbered pictures.

use std::io::Write;
use std::path::{Path, PathBuf};

use image::codecs::gif::{GifEncoder, Repeat};

use crate::error::{Error, Result};
use crate::io;
use crate::texture::{Depth, Texture};

/// Nearly seven minutes.
const MAX_FRAMES: u32 = 10_000;
/// GIF counts hundredths of a second, and this divides them evenly.
const FRAMES_PER_SECOND: u16 = 25;
const PLACEHOLDER: &str = "{frame}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Gif,
    Apng,
    Pictures,
}

/// Where some frames go. `.gif` and `.apng` hold them all, and loop at 25 frames a second.
/// Any other name is numbered from 0: at its `{frame}`, or else before its extension.
#[derive(Clone, Debug)]
pub struct Animation {
    path: PathBuf,
    count: u32,
    form: Form,
}

impl Animation {
    /// Refuses a count outside 1 to 10,000, an unknown extension or an unwritable place.
    pub fn new(path: impl Into<PathBuf>, count: u32) -> Result<Self> {
        if !(1..=MAX_FRAMES).contains(&count) {
            return Err(Error::Invalid(format!(
                "frames {count} is outside its limits; choose 1 to {MAX_FRAMES}"
            )));
        }
        let path = path.into();
        let form = match path.extension().map(|it| it.to_string_lossy().to_lowercase()).as_deref() {
            Some("gif") => Form::Gif,
            Some("apng") => Form::Apng,
            _ => Form::Pictures,
        };
        let animation = Self { path, count, form };
        match form {
            Form::Pictures => {
                let first = animation.numbered(0);
                io::Container::from_extension(&first).map_err(|error| match error {
                    Error::Invalid(choices) => Error::Invalid(format!("{choices}, .gif, .apng")),
                    other => other,
                })?;
                io::check_writable(&first)?
            }
            Form::Gif | Form::Apng => io::check_writable(&animation.path)?,
        }
        Ok(animation)
    }

    /// The files that [`Self::write`] makes.
    pub fn files(&self) -> Vec<PathBuf> {
        match self.form {
            Form::Pictures => (0..self.count).map(|index| self.numbered(index)).collect(),
            Form::Gif | Form::Apng => vec![self.path.clone()],
        }
    }

    /// Whether it is one animated file, which takes frames of [`Depth::U8`] and one size.
    pub fn is_one_file(&self) -> bool {
        self.form != Form::Pictures
    }

    /// Asks for each frame by its index, and writes it. Each file appears whole or not at all.
    pub fn write(&self, mut frame: impl FnMut(u32) -> Result<Texture>) -> Result<()> {
        self.write_frames(&mut frame)
    }

    /// Not generic, so that callers do not compile the encoders again.
    fn write_frames(&self, frame: &mut dyn FnMut(u32) -> Result<Texture>) -> Result<()> {
        self.files().iter().try_for_each(|file| crate::originals::check_replaceable(file))?;
        let frames = (0..self.count).map(frame);
        match self.form {
            Form::Gif => io::write_atomic(&self.path, |out| self.gif(out, self.alike(frames))),
            Form::Apng => io::write_atomic(&self.path, |out| self.apng(out, self.alike(frames))),
            Form::Pictures => frames.zip(self.files()).try_for_each(|(it, to)| io::save(&it?, to)),
        }
    }

    fn numbered(&self, index: u32) -> PathBuf {
        let number = format!("{index:04}");
        match self.path.to_str().filter(|path| path.contains(PLACEHOLDER)) {
            Some(path) => path.replace(PLACEHOLDER, &number).into(),
            None if self.count == 1 => self.path.clone(),
            None => {
                let mut name = self.path.file_stem().unwrap_or_default().to_owned();
                name.push(format!("-{number}."));
                name.push(self.path.extension().unwrap_or_default());
                self.path.with_file_name(name)
            }
        }
    }

    /// Each frame as 8-bit pixels, all of one size.
    fn alike(
        &self,
        frames: impl Iterator<Item = Result<Texture>>,
    ) -> impl Iterator<Item = Result<image::RgbaImage>> {
        let mut first = None;
        frames.map(move |frame| {
            let frame = frame?;
            let fits = frame.depth() == Depth::U8
                && *first.get_or_insert(frame.layout()) == frame.layout();
            let bytes = frame.levels()[0].bytes().to_vec();
            let image = image::RgbaImage::from_raw(frame.width(), frame.height(), bytes);
            image.filter(|_| fits).ok_or_else(|| {
                let path = self.path.display();
                Error::Invalid(format!(
                    "{path} takes 8-bit frames of one size; write pictures instead"
                ))
            })
        })
    }

    fn gif(
        &self,
        out: impl Write,
        frames: impl Iterator<Item = Result<image::RgbaImage>>,
    ) -> Result<()> {
        let failed = |error| match error {
            image::ImageError::IoError(error) => Error::io("write", &self.path, error),
            other => unwritable(&self.path, other),
        };
        // Learning the palette from every tenth pixel is far quicker, and looks the same.
        let mut encoder = GifEncoder::new_with_speed(out, 10);
        encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
        let delay = image::Delay::from_numer_denom_ms(1000, FRAMES_PER_SECOND.into());
        for frame in frames {
            encoder.encode_frame(image::Frame::from_parts(frame?, 0, 0, delay)).map_err(failed)?;
        }
        Ok(())
    }

    fn apng(
        &self,
        out: impl Write,
        mut frames: impl Iterator<Item = Result<image::RgbaImage>>,
    ) -> Result<()> {
        let failed = |error| match error {
            png::EncodingError::IoError(error) => Error::io("write", &self.path, error),
            other => unwritable(&self.path, other),
        };
        let Some(first) = frames.next().transpose()? else { return Ok(()) };
        let mut encoder = png::Encoder::new(out, first.width(), first.height());
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        encoder.set_animated(self.count, 0).map_err(failed)?;
        encoder.set_frame_delay(1, FRAMES_PER_SECOND).map_err(failed)?;
        let mut writer = encoder.write_header().map_err(failed)?;
        for frame in std::iter::once(Ok(first)).chain(frames) {
            writer.write_image_data(&frame?).map_err(failed)?;
        }
        writer.finish().map_err(failed)
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::file(path, format!("cannot be written ({cause}); write numbered pictures instead"))
}
