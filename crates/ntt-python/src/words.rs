//! Memory that passes between Python and the engine without a copy.

#![allow(unsafe_code, reason = "Python's buffers are raw memory")]

use bytemuck::{Pod, PodCastError};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyBufferError;
use pyo3::ffi;
use pyo3::prelude::*;
use std::ffi::c_int;
use std::slice;

/// A contiguous buffer that no one else can write: `bytes`, or a copy that the package has made.
/// A user's array never gets here, as another thread could change it while the GIL is released.
pub struct Private(PyUntypedBuffer);

impl FromPyObject<'_, '_> for Private {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(&object)?;
        if !buffer.is_c_contiguous() {
            return Err(PyBufferError::new_err("the buffer is not contiguous"));
        }
        Ok(Self(buffer))
    }
}

impl Private {
    pub fn words<W: Pod>(&self) -> PyResult<&[W]> {
        if self.0.len_bytes() == 0 {
            return Ok(&[]);
        }
        // SAFETY: the memory stays while we hold the buffer, and no one writes it.
        let bytes =
            unsafe { slice::from_raw_parts(self.0.buf_ptr().cast::<u8>(), self.0.len_bytes()) };
        as_words(bytes)
    }

    pub fn words_mut<W: Pod>(&mut self) -> PyResult<&mut [W]> {
        if self.0.readonly() {
            return Err(PyBufferError::new_err("the buffer is read-only"));
        }
        if self.0.len_bytes() == 0 {
            return Ok(&mut []);
        }
        // SAFETY: as above, and the package passes an output as no other argument.
        let bytes =
            unsafe { slice::from_raw_parts_mut(self.0.buf_ptr().cast::<u8>(), self.0.len_bytes()) };
        bytemuck::try_cast_slice_mut(bytes).map_err(not_words)
    }
}

pub fn as_words<W: Pod>(bytes: &[u8]) -> PyResult<&[W]> {
    bytemuck::try_cast_slice(bytes).map_err(not_words)
}

fn not_words(error: PodCastError) -> PyErr {
    PyBufferError::new_err(format!("the buffer is not whole, aligned words: {error}"))
}

/// A result of the engine, which Python sees as a writable buffer of bytes.
#[pyclass(module = "ntt._native")]
pub struct Limbs(pub Vec<u64>);

#[pymethods]
impl Limbs {
    unsafe fn __getbuffer__(
        mut this: PyRefMut<Self>,
        view: *mut ffi::Py_buffer,
        flags: c_int,
    ) -> PyResult<()> {
        let (start, bytes) = (this.0.as_mut_ptr().cast(), size_of_val(&*this.0).cast_signed());
        // SAFETY: Python gives a view to fill. That keeps this object alive, and Rust touches the
        // limbs no more.
        match unsafe { ffi::PyBuffer_FillInfo(view, this.as_ptr(), start, bytes, 0, flags) } {
            0 => Ok(()),
            _ => Err(PyErr::fetch(this.py())),
        }
    }
}
