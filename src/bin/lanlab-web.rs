//! The page. Build it with scripts/build.

fn main() {
    #[cfg(target_arch = "wasm32")]
    lanlab::main();
}
