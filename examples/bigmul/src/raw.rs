//! `--raw`: operands and product as unsigned little-endian bytes.

use std::io::{self, Read};

use ntt::Engine;
use ntt::disk::Format;
use ntt::internal::{byte_len, zeroed};

use crate::args::Args;
use crate::budget::{Budget, Work};
use crate::disk::{Factor, Folder, OnDisk};
use crate::error::{Error, Result};
use crate::output::Output;
use crate::stats::{Stage, Stats};
use crate::verify::Fingerprint;
use crate::{input, memory, note, product};

/// The limbs that are read from a pipe between looks at the budget.
const CHUNK_LIMBS: usize = 1 << 13;

/// An operand that is open.
enum RawOperand {
    /// A regular file, which is not read until it is known where the product is made.
    File(Factor),
    /// What is read of a pipe, and the pipe if there may be more.
    Pipe { name: String, limbs: Vec<u64>, rest: Option<Box<dyn Read>> },
}

pub fn print_product(
    args: &Args,
    engine: &Engine,
    budget: Budget,
    mut stats: Stats,
    mut output: Output,
) -> Result<()> {
    let work = if args.operands.len() > 2 { Work::RawTree } else { Work::Raw };
    let mut sources = (0..args.operands.len())
        .map(|index| RawOperand::open(args, index))
        .collect::<Result<Vec<_>>>()?;
    let mut bytes = sources.iter().map(RawOperand::len).fold(0, u64::saturating_add);
    for source in &mut sources {
        while budget.fit(engine, bytes, work).is_ok()
            && let Some(more) = source.read_more()?
        {
            bytes += more;
        }
    }
    let engine = match budget.fit(engine, bytes, work) {
        Ok(engine) => engine,
        Err(refusal) => {
            let lens = Vec::from_iter(sources.iter().map(RawOperand::len));
            let engine =
                budget.fit_on_disk(engine, Format::Bytes, &lens, &refusal)?.ok_or(refusal)?;
            let folder = &Folder::new(args, &output, budget)?;
            let factors = sources.into_iter().map(|source| source.into_factor(folder));
            let factors = factors.collect::<Result<Vec<_>>>()?;
            let mut disk = OnDisk { args, budget, engine, format: Format::Bytes, folder };
            disk.plan(&Vec::from_iter(factors.iter().map(Factor::len)), &stats)?;
            let product = disk.multiply(&factors, &mut stats, &output)?;
            return disk.deliver(product, [""; 2], stats, output);
        }
    };

    let factors = sources.into_iter().map(RawOperand::into_limbs).collect::<Result<Vec<_>>>()?;
    let expected = args.verify.then(|| {
        stats.enter(Stage::Verify, 0);
        Fingerprint::of_limbs(&factors)
    });
    let mut limbs = product::of_limbs(&engine, factors, &mut stats)?;
    if let Some(expected) = expected {
        stats.enter(Stage::Verify, 0);
        expected.check(&Fingerprint::of_limbs(std::slice::from_ref(&limbs)))?;
    }
    stats.enter(Stage::Write, 0);
    let len = byte_len(&limbs);
    limbs.iter_mut().for_each(|limb| *limb = limb.to_le());
    output.write_with(|out, name| {
        let bytes = &bytemuck::cast_slice(&limbs)[..len];
        out.write_all(bytes).map_err(|source| Error::Write { name: name.into(), source })
    })?;
    output.commit()?;

    if args.stats {
        note(&stats.report(&engine, &[("product", format!("{len} bytes"))])?);
    }
    if args.verify {
        note(Fingerprint::PASSED);
    }
    Ok(())
}

impl RawOperand {
    fn open(args: &Args, index: usize) -> Result<Self> {
        let Some((name, file)) = input::raw_operand(&args.operands, index)? else {
            let rest = Some(Box::new(io::stdin()) as _);
            return Ok(Self::Pipe { name: input::STDIN.into(), limbs: Vec::new(), rest });
        };
        Ok(match file.metadata() {
            // Some files that the system makes up have contents but no length.
            Ok(found) if found.is_file() && found.len() > 0 => {
                Self::File(Factor { name, file, bytes: 0..found.len() })
            }
            _ => Self::Pipe { name, limbs: Vec::new(), rest: Some(Box::new(file)) },
        })
    }

    /// The bytes, as far as they are known.
    fn len(&self) -> u64 {
        match self {
            Self::File(factor) => factor.len(),
            Self::Pipe { limbs, .. } => 8 * limbs.len() as u64,
        }
    }

    /// Reads some of a pipe. Returns the bytes that this adds, or nothing if it had ended.
    fn read_more(&mut self) -> Result<Option<u64>> {
        let Self::Pipe { name, limbs, rest: rest @ Some(_) } = self else { return Ok(None) };
        let (start, mut chunk) = (limbs.len(), Vec::new());
        memory::reserve(&mut chunk, 8 * CHUNK_LIMBS)?;
        let read = rest.iter_mut().try_for_each(|pipe| {
            pipe.take(8 * CHUNK_LIMBS as u64).read_to_end(&mut chunk).map(drop)
        });
        read.map_err(|source| Error::Read { name: name.clone(), source })?;
        rest.take_if(|_| chunk.len() < 8 * CHUNK_LIMBS);
        memory::reserve(limbs, CHUNK_LIMBS)?;
        limbs.resize(start + chunk.len().div_ceil(8), 0);
        bytemuck::cast_slice_mut(&mut limbs[start..])[..chunk.len()].copy_from_slice(&chunk);
        Ok(Some(8 * (limbs.len() - start) as u64))
    }

    fn into_limbs(self) -> Result<Vec<u64>> {
        let mut limbs = match self {
            Self::File(Factor { name, mut file, bytes }) => {
                let len = usize::try_from(bytes.end).unwrap_or(usize::MAX);
                let mut limbs = zeroed::<u64>(len.div_ceil(8))?;
                let read = file.read_exact(&mut bytemuck::cast_slice_mut(&mut limbs)[..len]);
                read.map(|()| limbs).map_err(|source| Error::Read { name, source })?
            }
            Self::Pipe { limbs, .. } => limbs,
        };
        limbs.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
        Ok(limbs)
    }

    fn into_factor(mut self, folder: &Folder) -> Result<Factor> {
        let mut spool = match self {
            Self::File(factor) => return Ok(factor),
            Self::Pipe { ref name, .. } => folder.spool(&format!("the copy of {name}"))?,
        };
        while let Self::Pipe { limbs, .. } = &mut self {
            spool.push(bytemuck::cast_slice(&std::mem::take(limbs)))?;
            if self.read_more()?.is_none() {
                break;
            }
        }
        spool.finish()
    }
}
