//! Locks.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Nothing that this crate guards can be left half changed, so a poisoned lock is still good.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
