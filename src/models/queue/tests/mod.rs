mod disciplines;
mod distributions;
mod fifo;
