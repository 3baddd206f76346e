//! The instructions of a SPIR-V module.

/// The words of a module before its first instruction.
pub(super) const HEADER_WORDS: usize = 5;

/// Each instruction's opcode and operands.
pub(super) fn instructions(module: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    let mut rest = module.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (first, after) = rest.split_first()?;
        let operands;
        (operands, rest) = after.split_at_checked(((first >> 16) as usize).saturating_sub(1))?;
        Some((first & 0xffff, operands))
    })
}

/// Appends an instruction to a module.
pub(super) fn write(module: &mut Vec<u32>, opcode: u32, operands: &[u32]) {
    module.push((operands.len() as u32 + 1) << 16 | opcode);
    module.extend(operands);
}

/// Before 2025, MoltenVK gave such an array the constant's default.
#[test]
fn no_shader_sizes_an_array_by_a_specialisation_constant() {
    const OP_TYPE_ARRAY: u32 = 28;
    const OP_CONSTANT: u32 = 43;
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/spv")).unwrap();
    let mut arrays = 0;
    for path in folder.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "spv") {
        let module = super::Spirv::from_bytes(&std::fs::read(&path).unwrap());
        let all = |wanted| instructions(&module.0).filter(move |it| it.0 == wanted).map(|it| it.1);
        for array in all(OP_TYPE_ARRAY) {
            assert!(all(OP_CONSTANT).any(|constant| constant[1] == array[2]), "{}", path.display());
            arrays += 1;
        }
    }
    assert!(arrays > 0);
}
