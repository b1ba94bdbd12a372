mod labs;
mod runs;
mod sweeps;
