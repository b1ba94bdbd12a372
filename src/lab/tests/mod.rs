mod ours;
mod theirs;
