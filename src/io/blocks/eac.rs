//! EAC's channels of 11 bits. `texture2ddecoder` 0.1 reads their indices in the wrong byte order
//! and keeps 8 bits, so they are decoded here.

/// For each table, what indices 0 to 3 subtract. Indices 4 to 7 add one less than these.
const MODIFIERS: [[i32; 4]; 16] = [
    [3, 6, 9, 15],
    [3, 7, 10, 13],
    [2, 5, 8, 13],
    [2, 4, 6, 13],
    [3, 6, 8, 12],
    [3, 7, 9, 11],
    [4, 7, 8, 11],
    [3, 5, 8, 11],
    [2, 6, 8, 10],
    [2, 5, 8, 10],
    [2, 4, 8, 10],
    [2, 5, 7, 10],
    [3, 4, 7, 10],
    [1, 2, 3, 10],
    [4, 6, 8, 9],
    [3, 5, 7, 9],
];

/// What each index adds under a table. Index 3 has the least, and 7 the greatest.
pub(super) fn steps(table: u8) -> [i32; 8] {
    let table = MODIFIERS[usize::from(table)];
    std::array::from_fn(|index| if index < 4 { -table[index] } else { table[index - 4] - 1 })
}

/// The 16 values of one channel's block by rows, from 0 to 1, or from -1 to 1 if signed.
pub(super) fn decode_channel(block: [u8; 8], signed: bool) -> [f32; 16] {
    let word = u64::from_be_bytes(block);
    let multiplier = (i32::from(block[1] >> 4) * 8).max(1);
    let steps = steps(block[1] & 15);
    std::array::from_fn(|texel| {
        // The indices run down each column in turn.
        let index = (word >> (45 - 3 * (texel % 4 * 4 + texel / 4)) & 7) as usize;
        let step = multiplier * steps[index];
        if signed {
            let base = i32::from(block[0] as i8).max(-127) * 8;
            (base + step).clamp(-1023, 1023) as f32 / 1023.0
        } else {
            (i32::from(block[0]) * 8 + 4 + step).clamp(0, 2047) as f32 / 2047.0
        }
    })
}
