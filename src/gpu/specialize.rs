//! Writes the values of specialisation constants into SPIR-V, for a driver that would not.

use std::collections::{HashMap, HashSet};

use super::instructions::{HEADER_WORDS, instructions, write};

const OP_TYPE_BOOL: u32 = 20;
const OP_CONSTANT_TRUE: u32 = 41;
const OP_CONSTANT_FALSE: u32 = 42;
const OP_CONSTANT: u32 = 43;
const OP_SPEC_CONSTANT_TRUE: u32 = 48;
const OP_SPEC_CONSTANT_FALSE: u32 = 49;
const OP_SPEC_CONSTANT: u32 = 50;
const OP_SPEC_CONSTANT_OP: u32 = 52;
const OP_DECORATE: u32 = 71;
const DECORATION_SPEC_ID: u32 = 1;

const OP_I_ADD: u32 = 128;
const OP_I_SUB: u32 = 130;
const OP_I_MUL: u32 = 132;
const OP_LOGICAL_OR: u32 = 166;
const OP_LOGICAL_AND: u32 = 167;
const OP_LOGICAL_NOT: u32 = 168;
const OP_SELECT: u32 = 169;
const OP_I_EQUAL: u32 = 170;
const OP_I_NOT_EQUAL: u32 = 171;
const OP_S_GREATER_THAN: u32 = 173;
const OP_S_GREATER_THAN_EQUAL: u32 = 175;
const OP_S_LESS_THAN: u32 = 177;
const OP_S_LESS_THAN_EQUAL: u32 = 179;
const OP_BITWISE_AND: u32 = 199;

/// The module in which specialisation constant `i` is the plain constant
/// `constants[i]`, and so is what follows from such constants. Any other operation is left to the
/// driver. Every scalar has 32 bits, since no shader here asks for a wider type.
pub(super) fn specialized(module: &[u32], constants: &[u32]) -> Vec<u32> {
    let mut written = module[..HEADER_WORDS].to_vec();
    let (mut given, mut known, mut bool_types) = (HashMap::new(), HashMap::new(), HashSet::new());
    for (opcode, operands) in instructions(module) {
        let value = match (opcode, operands) {
            (OP_DECORATE, &[id, DECORATION_SPEC_ID, index]) => {
                given.extend(constants.get(index as usize).map(|&value| (id, value)));
                continue;
            }
            (OP_TYPE_BOOL, &[id]) => {
                bool_types.insert(id);
                None
            }
            (OP_CONSTANT_TRUE | OP_SPEC_CONSTANT_TRUE, _) => Some(1),
            (OP_CONSTANT_FALSE | OP_SPEC_CONSTANT_FALSE, _) => Some(0),
            (OP_CONSTANT | OP_SPEC_CONSTANT, &[_, _, value]) => Some(value),
            (OP_SPEC_CONSTANT_OP, [_, _, operation, ids @ ..]) => {
                let values: Option<Vec<u32>> =
                    ids.iter().map(|id| known.get(id).copied()).collect();
                values.and_then(|values| evaluated(*operation, &values))
            }
            _ => None,
        };
        let (Some(value), &[kind, id, ..]) = (value, operands) else {
            write(&mut written, opcode, operands);
            continue;
        };
        let value = given.get(&id).copied().unwrap_or(value);
        known.insert(id, value);
        if bool_types.contains(&kind) {
            let opcode = if value == 0 { OP_CONSTANT_FALSE } else { OP_CONSTANT_TRUE };
            write(&mut written, opcode, &[kind, id]);
        } else {
            write(&mut written, OP_CONSTANT, &[kind, id, value]);
        }
    }
    written
}

fn evaluated(operation: u32, values: &[u32]) -> Option<u32> {
    Some(match (operation, values) {
        (OP_I_ADD, &[a, b]) => a.wrapping_add(b),
        (OP_I_SUB, &[a, b]) => a.wrapping_sub(b),
        (OP_I_MUL, &[a, b]) => a.wrapping_mul(b),
        (OP_LOGICAL_OR, &[a, b]) => u32::from(a != 0 || b != 0),
        (OP_LOGICAL_AND, &[a, b]) => u32::from(a != 0 && b != 0),
        (OP_LOGICAL_NOT, &[a]) => u32::from(a == 0),
        (OP_SELECT, &[0, _, chosen] | &[_, chosen, _]) => chosen,
        (OP_I_EQUAL, &[a, b]) => u32::from(a == b),
        (OP_I_NOT_EQUAL, &[a, b]) => u32::from(a != b),
        (OP_S_GREATER_THAN, &[a, b]) => u32::from((a as i32) > b as i32),
        (OP_S_GREATER_THAN_EQUAL, &[a, b]) => u32::from((a as i32) >= b as i32),
        (OP_S_LESS_THAN, &[a, b]) => u32::from((a as i32) < b as i32),
        (OP_S_LESS_THAN_EQUAL, &[a, b]) => u32::from((a as i32) <= b as i32),
        (OP_BITWISE_AND, &[a, b]) => a & b,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assembled(instructions: &[&[u32]]) -> Vec<u32> {
        let mut module = vec![0; HEADER_WORDS];
        instructions.iter().for_each(|parts| write(&mut module, parts[0], &parts[1..]));
        module
    }

    #[test]
    fn values_are_written_in_and_an_unknown_operation_is_kept() {
        const OP_S_DIV: u32 = 135;
        let (boolean, int) = (1, 2);
        let division: &[u32] = &[OP_SPEC_CONSTANT_OP, int, 8, OP_S_DIV, 3, 4];
        let module = assembled(&[
            &[OP_DECORATE, 3, DECORATION_SPEC_ID, 1],
            &[OP_DECORATE, 4, DECORATION_SPEC_ID, 2],
            &[OP_DECORATE, 5, DECORATION_SPEC_ID, 0],
            &[OP_TYPE_BOOL, boolean],
            &[OP_SPEC_CONSTANT, int, 3, 7],
            &[OP_SPEC_CONSTANT, int, 4, 9],
            &[OP_SPEC_CONSTANT_FALSE, boolean, 5],
            &[OP_SPEC_CONSTANT_OP, boolean, 6, OP_S_GREATER_THAN_EQUAL, 3, 4],
            &[OP_SPEC_CONSTANT_OP, int, 7, OP_SELECT, 6, 3, 4],
            division,
        ]);
        let wanted = assembled(&[
            &[OP_TYPE_BOOL, boolean],
            &[OP_CONSTANT, int, 3, u32::MAX],
            &[OP_CONSTANT, int, 4, 9],
            &[OP_CONSTANT_TRUE, boolean, 5],
            &[OP_CONSTANT_FALSE, boolean, 6],
            &[OP_CONSTANT, int, 7, 9],
            division,
        ]);
        assert_eq!(specialized(&module, &[1, u32::MAX]), wanted);
    }

    /// One that stayed would keep every filter behind it in the pipeline.
    #[test]
    fn the_filters_keep_no_operation_on_constants() {
        let bytes = include_bytes!("../../shaders/spv/filter_2d.spv");
        let words = crate::gpu::Spirv::from_bytes(bytes).0;
        let has_operation =
            |module: &[u32]| instructions(module).any(|it| it.0 == OP_SPEC_CONSTANT_OP);
        assert!(has_operation(&words) && !has_operation(&specialized(&words, &[])));
    }
}
