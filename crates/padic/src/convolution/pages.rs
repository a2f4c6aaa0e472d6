//! Long buffers in huge pages. In small ones, faults take a third of the time of a long product.

/// An empty vector with room for so many values.
pub fn reserve<T>(count: usize) -> Vec<T> {
    let buffer = Vec::with_capacity(count);
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 1 << 21;
        let start: *const T = buffer.as_ptr();
        let skip = start.addr().wrapping_neg() % HUGE_PAGE;
        let length = (count * size_of::<T>()).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            #[allow(unsafe_code, reason = "the standard library cannot ask for huge pages")]
            // SAFETY: the range lies in the allocation, and this advice changes no contents. A refusal is harmless.
            unsafe {
                libc::madvise(start.wrapping_byte_add(skip).cast_mut().cast(), length, libc::MADV_HUGEPAGE)
            };
        }
    }
    buffer
}
