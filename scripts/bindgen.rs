//! `bindgen WASM FOLDER` does what Trunk asks of the wasm-bindgen command. It builds in a fraction of the time, as it
//! leaves out that command's test runner, with its web server and TLS.

use std::error::Error;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, wasm, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: bindgen WASM FOLDER".into());
    };
    Ok(Bindgen::new().input_path(wasm).no_modules(true)?.typescript(false).generate(folder)?)
}
