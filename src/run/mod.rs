//! The runner: plan, pool, result rows and their store.
