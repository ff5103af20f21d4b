//! Plans, which C sees as opaque pointers.

use crate::buffers::{Buffers, single_input, single_output};
use crate::convolution::is_negacyclic;
use crate::engine::engine;
use crate::failure::{Failure, Result};
use crate::status::status_of;
use ntt::{Plan, Word};
use std::ffi::c_int;
use std::ptr::null_mut;

type Transform<W> = fn(&Plan<W>, &mut [W]) -> ntt::Result<()>;

fn new_plan<W: Word>(len: usize, prime: W, root: W, wrap: c_int) -> Result<Box<Plan<W>>> {
    let root = (root.into() != 0).then_some(root);
    let plan = if is_negacyclic(wrap)? {
        engine()?.negacyclic_plan(len, prime, root)
    } else {
        engine()?.cyclic_plan(len, prime, root)
    }?;
    ntt::internal::check_headroom()?;
    Ok(Box::new(plan))
}

/// Runs one of `by_order`, which follows the header's `enum ntt_order`.
///
/// # Safety
///
/// The crate's contract.
unsafe fn transform<W: Word>(
    plan: *const Plan<W>,
    (name, data, data_len): (&'static str, *mut W, usize),
    order: c_int,
    by_order: [Transform<W>; 2],
) -> c_int {
    const CHOICES: &str = "NTT_NATURAL or NTT_BIT_REVERSED";
    // SAFETY: the crate's contract.
    status_of(|| unsafe {
        let plan = single_input("plan", plan)?;
        let data = Buffers::default().output(name, data, data_len)?;
        match order {
            0 | 1 => Ok(by_order[order as usize](plan, data)?),
            value => Err(Failure::UnknownOption { name: "order", value, choices: CHOICES }),
        }
    })
}

macro_rules! export_plan {
    ($word:ty, $new:ident, $free:ident, $root:ident, $mul:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $new(
            plan: *mut *mut Plan<$word>,
            len: usize,
            prime: $word,
            root: $word,
            wrap: c_int,
        ) -> c_int {
            status_of(|| {
                // SAFETY: the crate's contract.
                let plan = unsafe { single_output("plan", plan) }?;
                *plan = null_mut();
                *plan = Box::into_raw(new_plan(len, prime, root, wrap)?);
                Ok(())
            })
        }

        #[unsafe(no_mangle)]
        extern "C" fn $free(plan: Option<Box<Plan<$word>>>) {
            drop(plan);
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $root(plan: *const Plan<$word>, root: *mut $word) -> c_int {
            // SAFETY: the crate's contract.
            status_of(|| unsafe {
                *single_output("root", root)? = single_input("plan", plan)?.root();
                Ok(())
            })
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $mul(
            plan: *const Plan<$word>,
            a: *mut $word,
            b: *const $word,
            len: usize,
        ) -> c_int {
            // SAFETY: the crate's contract.
            status_of(|| unsafe {
                let (plan, mut buffers) = (single_input("plan", plan)?, Buffers::default());
                let b = buffers.input("b", b, len)?;
                Ok(plan.mul_pointwise(buffers.output("a", a, len)?, b)?)
            })
        }
    };
}

export_plan!(
    u32,
    ntt_plan_new_u32,
    ntt_plan_free_u32,
    ntt_plan_root_u32,
    ntt_plan_mul_pointwise_u32
);
export_plan!(
    u64,
    ntt_plan_new_u64,
    ntt_plan_free_u64,
    ntt_plan_root_u64,
    ntt_plan_mul_pointwise_u64
);

/// Each line is one transform: its name for either word, that of its buffer, and its method for either order.
macro_rules! export_transforms {
    ($($narrow:ident, $wide:ident: $buffer:literal, $natural:ident, $reversed:ident;)*) => {$(
        export_transforms!(u32, $narrow, $buffer, $natural, $reversed);
        export_transforms!(u64, $wide, $buffer, $natural, $reversed);
    )*};
    ($word:ty, $name:ident, $buffer:literal, $natural:ident, $reversed:ident) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            plan: *const Plan<$word>,
            data: *mut $word,
            len: usize,
            order: c_int,
        ) -> c_int {
            // SAFETY: the crate's contract.
            unsafe { transform(plan, ($buffer, data, len), order, [Plan::$natural, Plan::$reversed]) }
        }
    };
}

export_transforms! {
    ntt_plan_forward_u32, ntt_plan_forward_u64: "data", forward_batch, forward_bitrev_batch;
    ntt_plan_inverse_u32, ntt_plan_inverse_u64: "data", inverse_batch, inverse_bitrev_batch;
    ntt_plan_forward_columns_u32, ntt_plan_forward_columns_u64:
        "matrix", forward_columns, forward_bitrev_columns;
    ntt_plan_inverse_columns_u32, ntt_plan_inverse_columns_u64:
        "matrix", inverse_columns, inverse_bitrev_columns;
}
