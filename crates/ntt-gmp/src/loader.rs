//! Finds GMP's own functions, through the dynamic linker.

use libc::{RTLD_LAZY, RTLD_NEXT, RTLD_NODELETE, RTLD_NOLOAD};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;

type Address = *mut c_void;
/// On the stack, since the first call may come when there is no memory left.
type Path = [u8; libc::PATH_MAX as usize];

/// The address of `symbol` in some other library than this one, which then stays loaded.
pub fn find(symbol: &CStr) -> Option<Address> {
    let (_, own_base) = library_at(find as Address)?;
    let is_foreign =
        |&address: &Address| library_at(address).is_some_and(|(_, base)| base != own_base);
    let in_loaded = |path: Path| {
        look_up(CStr::from_bytes_until_nul(&path).ok()?, RTLD_NOLOAD, symbol).filter(is_foreign)
    };
    let address = symbol_in(RTLD_NEXT, symbol)
        // `RTLD_NEXT` misses what was loaded with `RTLD_LOCAL`, as Python's modules are.
        .or_else(|| (0..).map_while(loaded_path).find_map(in_loaded))
        // The linker may drop libgmp from a program that calls nothing but hooks.
        .or_else(|| look_up(c"libgmp.so.10", RTLD_NODELETE, symbol))?;
    look_up(library_at(address)?.0, RTLD_NOLOAD | RTLD_NODELETE, symbol);
    Some(address)
}

/// The version of the GMP in which [`find`] found `address`, if its limbs have 64 bits.
pub fn gmp_version(address: Address) -> Option<&'static CStr> {
    let (path, base) = library_at(address)?;
    // `RTLD_NEXT` is tried first, since `dlopen` needs memory.
    let constant = |name| {
        let is_beside = |&found: &Address| library_at(found).is_some_and(|(_, its)| its == base);
        symbol_in(RTLD_NEXT, name).filter(is_beside).or_else(|| look_up(path, RTLD_NOLOAD, name))
    };
    let limb_bits = constant(c"__gmp_bits_per_limb")?.cast::<c_int>();
    let version = constant(c"__gmp_version")?.cast::<*const c_char>();
    // SAFETY: GMP's manual gives these constants' types, and the library stays loaded.
    unsafe { (*limb_bits == 64).then(|| CStr::from_ptr(*version)) }
}

/// The address of `symbol` in the library at `path`, or in one that it depends on.
fn look_up(path: &CStr, flags: c_int, symbol: &CStr) -> Option<Address> {
    // SAFETY: the path is a C string, and the handle is closed once, after its last use.
    unsafe {
        let handle = unless_failed(libc::dlopen(path.as_ptr(), RTLD_LAZY | flags))?;
        let address = symbol_in(handle, symbol);
        libc::dlclose(handle);
        address
    }
}

fn symbol_in(handle: *mut c_void, symbol: &CStr) -> Option<Address> {
    // SAFETY: the handle is open or is `RTLD_NEXT`, and the symbol is a C string.
    unless_failed(unsafe { libc::dlsym(handle, symbol.as_ptr()) })
}

/// Clears the linker's message after a failure, which the program would take for its own.
fn unless_failed(result: Address) -> Option<Address> {
    if result.is_null() {
        // SAFETY: this has no precondition.
        unsafe { libc::dlerror() };
        return None;
    }
    Some(result)
}

/// The path and the base of the library that holds `address`. The path lasts as the library does.
fn library_at(address: Address) -> Option<(&'static CStr, Address)> {
    let mut info = MaybeUninit::uninit();
    // SAFETY: when `dladdr` succeeds it fills `info`, with a C string for the path.
    unsafe {
        let info = (libc::dladdr(address, info.as_mut_ptr()) != 0).then(|| info.assume_init())?;
        Some((CStr::from_ptr(info.dli_fname), info.dli_fbase))
    }
}

/// The path of the loaded library with this index. It is copied out for use afterwards: `dlopen`
/// during the walk would take the linker's two locks in the wrong order.
fn loaded_path(index: usize) -> Option<Path> {
    struct Walk {
        to_skip: usize,
        path: Path,
    }

    unsafe extern "C" fn visit(info: *mut libc::dl_phdr_info, _: usize, walk: Address) -> c_int {
        // SAFETY: these are the linker's entry, with a C string, and the `Walk` below.
        let (name, walk) =
            unsafe { (CStr::from_ptr((*info).dlpi_name), &mut *walk.cast::<Walk>()) };
        if walk.to_skip > 0 {
            walk.to_skip -= 1;
            return 0;
        }
        walk.path.iter_mut().zip(name.to_bytes()).for_each(|(slot, &byte)| *slot = byte);
        1
    }

    let mut walk = Walk { to_skip: index, path: [0; size_of::<Path>()] };
    // SAFETY: `visit` expects a `Walk`.
    let is_found = unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut walk).cast()) } != 0;
    is_found.then_some(walk.path)
}
