//! Texture files and built-in patterns, through the library and the real binary.

mod bad_input;
mod containers;
mod fuzz;
mod other_tools;
mod patterns;
mod pictures;
mod public_data;
mod support;
