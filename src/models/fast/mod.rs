pub mod calibration;
pub mod machine;
pub mod scene;

#[cfg(test)]
mod tests;
