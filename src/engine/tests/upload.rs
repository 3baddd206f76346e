//! What an upload remembers of the host's texels.

use super::validated;
use crate::Texture;

#[test]
fn light_emitted_at_zero_alpha_counts_as_a_highlight() {
    let texels = vec![50.0, 50.0, 50.0, 0.0, 0.5, 0.5, 0.5, 1.0];
    let mut texture = Texture::from_rgba32f(2, 1, texels).unwrap();
    validated(|engine| {
        assert!(!engine.upload(&texture).unwrap().0.has_highlights);
        texture.metadata.was_premultiplied = true;
        assert!(engine.upload(&texture).unwrap().0.has_highlights);
    });
}
