//! Joins CUTEst to the routines ELFUN, GROUP and RANGE in one problem's shared library.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::OnceLock;

type Pointer = *mut c_void;

const RTLD_NOW: c_int = 2;

unsafe extern "C" {
    fn dlopen(path: *const c_char, mode: c_int) -> Pointer;
    fn dlsym(library: Pointer, name: *const c_char) -> Option<unsafe extern "C" fn()>;
    fn dlerror() -> *const c_char;
}

static ROUTINES: OnceLock<Vec<unsafe extern "C" fn()>> = OnceLock::new();

/// Loads the library. This must come before any call of CUTEst.
pub(crate) fn load(path: &CStr) -> Result<(), String> {
    // SAFETY: every name ends in a NUL, and `dlerror` has a message after each failure.
    let routines = unsafe {
        let failure = || CStr::from_ptr(dlerror()).to_string_lossy().into_owned();
        let library = dlopen(path.as_ptr(), RTLD_NOW);
        if library.is_null() {
            return Err(failure());
        }
        #[cfg(cutest_shared)]
        super::cutest::bindings::cutest_load_routines_(path.as_ptr());
        let find = |name: &CStr| dlsym(library, name.as_ptr()).ok_or_else(failure);
        [c"elfun_", c"group_", c"range_"].into_iter().map(find).collect::<Result<_, _>>()?
    };
    ROUTINES.set(routines).map_err(|_| "a problem is loaded already".into())
}

/// Defines a routine that a static CUTEst calls, and passes its arguments on to the problem's.
/// Fortran passes each by reference, and none is a string, so only their number matters.
macro_rules! forward {
    ($name:ident = $index:literal: $($argument:ident)*) => {
        #[cfg(not(cutest_shared))]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: Pointer),*) {
            type Routine = unsafe extern "C" fn($($argument: Pointer),*);
            let routine = ROUTINES.get().expect("a problem is loaded")[$index];
            // SAFETY: SIFDecode writes the routine with these arguments.
            unsafe { std::mem::transmute::<unsafe extern "C" fn(), Routine>(routine)($($argument),*) }
        }
    };
}

forward!(elfun_ = 0: a b c d e f g h i j k l m n o p q r s t u v w);
forward!(group_ = 1: a b c d e f g h i j k l m n o);
forward!(range_ = 2: a b c d e f g h i);
