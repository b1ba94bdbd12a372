//! Packs standard input with xz. scripts/bundle.js builds this into .tools/, since Node has no such packer.

use lzma_rust2::{XzOptions, XzWriter};
use std::io;

fn main() -> io::Result<()> {
    let mut options = XzOptions::with_preset(6);
    // The longest matches, for which there is time.
    options.lzma_options.nice_len = 273;
    let mut packer = XzWriter::new(io::stdout().lock(), options)?;
    io::copy(&mut io::stdin().lock(), &mut packer)?;
    packer.finish().map(drop)
}
