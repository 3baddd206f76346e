"""Prints a release's Rust snippets as one program: snippets.py RELEASE_FOLDER."""

import sys
from pathlib import Path

from manual import blocks

HEAD = """#![allow(unused, missing_docs)]
use texfilter::ash::vk::ImageLayout;
use texfilter::*;

const UNDEFINED: ImageLayout = ImageLayout::UNDEFINED;
const TRANSFER_DST_OPTIMAL: ImageLayout = ImageLayout::TRANSFER_DST_OPTIMAL;
const SHADER_READ_ONLY_OPTIMAL: ImageLayout = ImageLayout::SHADER_READ_ONLY_OPTIMAL;

fn main() {}
"""
# What the snippets take for granted.
PARAMETERS = """engine: Engine, sprite: Texture, device: ExternalDevice, mut commands: ExternalCommands,
    [source, target, albedo]: [ExternalImage; 3], [lookups, results]: [ExternalBuffer; 2],
    [matrix, this_frames_matrix]: [[f64; 9]; 2]"""

if __name__ == "__main__":
    print(HEAD)
    for number, snippet in enumerate(blocks(Path(sys.argv[1]), "rust")):
        print(f"fn snippet_{number}({PARAMETERS}) -> Result<()> {{\n{snippet}Ok(())\n}}\n")
