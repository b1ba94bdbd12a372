pub mod machine;
pub mod scene;
pub mod theory;

#[cfg(test)]
mod tests;
