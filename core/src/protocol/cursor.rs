//! Reads numbers off the front of a packet without ever running past its end.

use super::Malformed;

pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        self.0.split_off(..count).ok_or(Malformed)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        self.take(N)?.try_into().map_err(|_| Malformed)
    }

    pub fn u8(&mut self) -> Result<u8, Malformed> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16_le(&mut self) -> Result<u16, Malformed> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u16_be(&mut self) -> Result<u16, Malformed> {
        self.array().map(u16::from_be_bytes)
    }

    /// A scale factor, small enough that any count times it is finite.
    pub fn scale_le(&mut self) -> Result<f32, Malformed> {
        Some(f32::from_le_bytes(self.array()?)).filter(|v| v.abs() <= 1e6).ok_or(Malformed)
    }

    /// A block that starts with its length in one byte.
    pub fn block(&mut self) -> Result<Cursor<'a>, Malformed> {
        let length = self.u8()?;
        self.take(length.into()).map(Cursor)
    }

    /// `N` signed counts in the byte order of `read`, each times `scale`.
    pub fn scaled<const N: usize>(
        &mut self,
        read: fn([u8; 2]) -> i16,
        scale: f32,
    ) -> Result<[f32; N], Malformed> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = f32::from(read(self.array()?)) * scale;
        }
        Ok(values)
    }

    /// All that is left, as unsigned little-endian counts of one byte or two.
    pub fn counts(self, width: usize) -> impl Iterator<Item = f32> {
        let count =
            |bytes: &[u8]| bytes.iter().rfold(0.0, |high, &low| high * 256.0 + f32::from(low));
        self.0.chunks_exact(width).map(count)
    }
}

/// The inverse of [`Cursor::scaled`]. Values beyond the range saturate, as a sensor's do.
pub(super) fn put_scaled(out: &mut Vec<u8>, values: &[f32], write: fn(i16) -> [u8; 2], scale: f32) {
    out.extend(values.iter().flat_map(|value| write((value / scale).round() as i16)));
}
