//! Arrays of numbers in glTF buffers.
//!
//! The `gltf` crate's own readers panic on a wrong type or an empty array, and know no quantised
//! positions.

use ::gltf::accessor::{Accessor, DataType, sparse::IndexType};
use ::gltf::buffer::View;

/// Why an array cannot be read.
pub(super) type Fault = String;

pub(super) struct Buffers(pub Vec<Vec<u8>>);

impl Buffers {
    pub fn view(&self, view: &View) -> Result<&[u8], Fault> {
        let rest = self.0[view.buffer().index()].get(view.offset()..);
        rest.and_then(|rest| rest.get(..view.length()))
            .ok_or_else(|| format!("buffer view {} runs past the end of its buffer", view.index()))
    }

    /// The elements, each of `N` numbers. The caller has checked their count against the limit.
    pub fn floats<const N: usize>(&self, accessor: &Accessor) -> Result<Vec<[f32; N]>, Fault> {
        let (kind, normalized) = (accessor.data_type(), accessor.normalized());
        let scale = match kind {
            DataType::I8 if normalized => 127.0,
            DataType::U8 if normalized => 255.0,
            DataType::I16 if normalized => 32767.0,
            DataType::U16 if normalized => 65535.0,
            _ => 1.0,
        };
        let lowest = if normalized { -1.0 } else { f32::NEG_INFINITY };
        let elements = self.elements::<N, _>(accessor, |bytes| {
            let value = number(kind, bytes) as f32 / scale;
            if value < lowest { lowest } else { value }
        })?;
        Ok(elements)
    }

    pub fn indices(&self, accessor: &Accessor) -> Result<Vec<u32>, Fault> {
        let kind = accessor.data_type();
        Ok(self.elements::<1, _>(accessor, |bytes| number(kind, bytes) as u32)?.into_flattened())
    }

    fn elements<const N: usize, T: Copy + Default>(
        &self,
        accessor: &Accessor,
        convert: impl Fn(&[u8]) -> T,
    ) -> Result<Vec<[T; N]>, Fault> {
        let fault = |what: &str| format!("accessor {} {what}", accessor.index());
        if accessor.dimensions().multiplicity() != N {
            return Err(fault(&format!("should hold {N} numbers an element")));
        }
        let width = accessor.data_type().size();
        let element = |bytes: &[u8]| std::array::from_fn(|i| convert(&bytes[i * width..]));
        let mut elements = match accessor.view() {
            Some(view) => self
                .runs(&view, accessor.offset(), accessor.count(), N * width)?
                .map(element)
                .collect(),
            None => vec![[T::default(); N]; accessor.count()],
        };
        if let Some(sparse) = accessor.sparse() {
            let (indices, values) = (sparse.indices(), sparse.values());
            let kind = match indices.index_type() {
                IndexType::U8 => DataType::U8,
                IndexType::U16 => DataType::U16,
                IndexType::U32 => DataType::U32,
            };
            let places =
                self.runs(&indices.view(), indices.offset(), sparse.count(), kind.size())?;
            let values = self.runs(&values.view(), values.offset(), sparse.count(), N * width)?;
            for (place, value) in places.zip(values) {
                let slot = elements.get_mut(number(kind, place) as usize);
                *slot.ok_or_else(|| fault("has a sparse index past its end"))? = element(value);
            }
        }
        Ok(elements)
    }

    /// `count` runs of `size` bytes, at the view's stride.
    fn runs<'a>(
        &'a self,
        view: &View,
        offset: usize,
        count: usize,
        size: usize,
    ) -> Result<impl Iterator<Item = &'a [u8]> + use<'a>, Fault> {
        let stride = view.stride().unwrap_or(size);
        let bytes = self.view(view)?.get(offset..).unwrap_or_default();
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(size) > bytes.len() {
            return Err(format!("buffer view {} is too short for {count} elements", view.index()));
        }
        Ok((0..count).map(move |i| &bytes[i * stride..][..size]))
    }
}

fn number(kind: DataType, b: &[u8]) -> f64 {
    match kind {
        DataType::I8 => (b[0] as i8).into(),
        DataType::U8 => b[0].into(),
        DataType::I16 => i16::from_le_bytes([b[0], b[1]]).into(),
        DataType::U16 => u16::from_le_bytes([b[0], b[1]]).into(),
        DataType::U32 => u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
        DataType::F32 => f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
    }
}
