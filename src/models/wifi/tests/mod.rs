mod figures;
mod invariants;
mod timelines;
